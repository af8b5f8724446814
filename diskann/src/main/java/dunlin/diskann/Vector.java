package dunlin.diskann;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable vector of float32 components. */
public final class Vector {
    private final float[] components;

    private Vector(float[] components) {
        this.components = components;
    }

    /** Takes the array over without a copy: the caller must not change it afterwards. */
    public static Vector of(float... components) {
        return new Vector(components);
    }

    /** Reads all that remains of the buffer as little-endian float32, and leaves its position alone. */
    public static Vector fromLittleEndian(ByteBuffer bytes) {
        float[] components = new float[bytes.remaining() / Float.BYTES];
        bytes.slice().order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(components);
        return new Vector(components);
    }

    /** One component, from 0 to 255, for each byte. */
    public static Vector fromUnsignedBytes(byte[] bytes) {
        float[] components = new float[bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            components[i] = Byte.toUnsignedInt(bytes[i]);
        }
        return new Vector(components);
    }

    /** The array itself, which the caller must not change. */
    public float[] array() {
        return components;
    }

    public int dimensions() {
        return components.length;
    }

    public byte[] toLittleEndian() {
        ByteBuffer bytes = ByteBuffer.allocate(components.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(components);
        return bytes.array();
    }

    public boolean isFinite() {
        for (float component : components) {
            if (!Float.isFinite(component)) {
                return false;
            }
        }
        return true;
    }

    /** Whether every component is a whole number from 0 to 255. */
    public boolean fitsUnsignedBytes() {
        for (float component : components) {
            if (((int) component & 0xFF) != component) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Vector that && Arrays.equals(components, that.components);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(components);
    }

    @Override
    public String toString() {
        return Arrays.toString(components);
    }
}
