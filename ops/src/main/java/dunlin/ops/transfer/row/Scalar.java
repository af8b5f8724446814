package dunlin.ops.transfer.row;

import dunlin.diskann.Vector;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The types of number in binary files. */
public enum Scalar {
    FLOAT16("f2"),
    FLOAT32("f4"),
    FLOAT64("f8"),
    UINT8("u1"),
    INT8("i1"),
    INT16("i2"),
    INT32("i4"),
    INT64("i8"),
    UINT16("u2"),
    UINT32("u4"),
    UINT64("u8");

    private static final int MOST_DIMENSIONS = 65_536;

    /** As NumPy names it: a kind and a width. */
    public final String code;

    Scalar(String code) {
        this.code = code;
    }

    /** Checks what a file states, before any memory is taken for it. */
    public static int dimensions(long stated) {
        if (stated < 1 || stated > MOST_DIMENSIONS) {
            throw new Misfit("it states " + stated + " dimensions, but a vector has from 1 to " + MOST_DIMENSIONS);
        }
        return (int) stated;
    }

    public int width() {
        return code.charAt(1) - '0';
    }

    /** Reads components that are {@code stride} bytes apart. */
    public Vector vector(ByteBuffer bytes, int start, int stride, int dimensions) {
        float[] vector = new float[dimensions];
        for (int i = 0; i < dimensions; i++) {
            vector[i] = read(bytes, start + i * stride);
        }
        return finite(vector);
    }

    /** Refuses components that no set takes. */
    public static Vector finite(float[] vector) {
        for (int i = 0; i < vector.length; i++) {
            if (!Float.isFinite(vector[i])) {
                throw new Misfit("component " + i + " is "
                        + (Float.isNaN(vector[i]) ? "NaN" : "infinite or beyond the range of float32"));
            }
        }
        return Vector.of(vector);
    }

    /** A vector as little-endian float32, or as bytes under {@link #UINT8}. */
    public byte[] encode(Row row) {
        float[] vector = row.vector().array();
        ByteBuffer bytes = ByteBuffer.allocate(vector.length * width()).order(ByteOrder.LITTLE_ENDIAN);
        if (this != UINT8) {
            bytes.asFloatBuffer().put(vector);
        } else if (row.vector().fitsUnsignedBytes()) {
            for (float component : vector) {
                bytes.put((byte) (int) component);
            }
        } else {
            throw new TransferFailure("the vector of " + Quoted.of(row.name())
                    + " is not all whole numbers from 0 to 255, as this format needs; export to .fvecs or .fbin");
        }
        return bytes.array();
    }

    /** One number, with all its digits. */
    public Number number(ByteBuffer bytes, int at) {
        return switch (this) {
            case FLOAT16 -> Float.float16ToFloat(bytes.getShort(at));
            case FLOAT32 -> bytes.getFloat(at);
            case FLOAT64 -> bytes.getDouble(at);
            case UINT8 -> Byte.toUnsignedInt(bytes.get(at));
            case INT8 -> bytes.get(at);
            case INT16 -> bytes.getShort(at);
            case INT32 -> bytes.getInt(at);
            case INT64 -> bytes.getLong(at);
            case UINT16 -> Short.toUnsignedInt(bytes.getShort(at));
            case UINT32 -> Integer.toUnsignedLong(bytes.getInt(at));
            case UINT64 -> new BigInteger(Long.toUnsignedString(bytes.getLong(at)));
        };
    }

    private float read(ByteBuffer bytes, int at) {
        return switch (this) {
            case FLOAT16 -> Float.float16ToFloat(bytes.getShort(at));
            case FLOAT32 -> bytes.getFloat(at);
            case FLOAT64 -> (float) bytes.getDouble(at);
            default -> number(bytes, at).floatValue();
        };
    }
}
