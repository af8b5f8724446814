package dunlin.ops.transfer.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Scalar;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * How a file lays out a matrix of numbers.
 *
 * @param byColumn whether it is in Fortran order
 * @param start the bytes before the numbers
 */
public record Matrix(Scalar type, ByteOrder order, boolean byColumn, long rows, int dimensions, int start) {
    private static final int COUNTS = 2 * Integer.BYTES;

    /** Reads the start of .fbin and its kin, which counts the rows and the dimensions. */
    public static Matrix counted(InputStream in, Scalar type) throws IOException {
        ByteBuffer counts = ByteBuffer.wrap(in.readNBytes(COUNTS)).order(ByteOrder.LITTLE_ENDIAN);
        if (counts.remaining() < COUNTS) {
            throw new Misfit("it is cut short before the counts of its rows and dimensions");
        }
        long rows = Integer.toUnsignedLong(counts.getInt());
        return new Matrix(type, counts.order(), false, rows, Scalar.dimensions(counts.getInt()), COUNTS);
    }

    /** What {@link #counted} reads. */
    public static byte[] counts(long rows, int dimensions) {
        return ByteBuffer.allocate(COUNTS)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt((int) rows)
                .putInt(dimensions)
                .array();
    }

    /** Whether a file that starts so has just the length that .fbin would have. */
    public static boolean isFbin(String start, long length) {
        ByteBuffer counts = ByteBuffer.wrap(start.getBytes(ISO_8859_1)).order(ByteOrder.LITTLE_ENDIAN);
        return length > COUNTS && length == COUNTS + (long) Float.BYTES * counts.getInt() * counts.getInt();
    }

    int rowBytes() {
        return dimensions * type.width();
    }
}
