package dunlin.diskann.memory;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * Access to native memory by address. One constant segment spans all of it, so the compiler folds away the bounds and
 * liveness checks. In exchange, callers must only pass addresses inside memory that they keep alive.
 */
public final class Memory {
    @SuppressWarnings("restricted")
    public static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

    public static final int CACHE_LINE = 64;

    /** Past this much of a row, the processor's own prefetcher has caught on. */
    private static final int TOUCHED_BYTES = 4096;

    private Memory() {}

    public static byte getByte(long address) {
        return ALL.get(JAVA_BYTE, address);
    }

    public static void putByte(long address, byte value) {
        ALL.set(JAVA_BYTE, address, value);
    }

    public static int getUnsignedShort(long address) {
        return ALL.get(ValueLayout.JAVA_CHAR_UNALIGNED, address);
    }

    public static void putUnsignedShort(long address, int value) {
        ALL.set(ValueLayout.JAVA_CHAR_UNALIGNED, address, (char) value);
    }

    public static int getInt(long address) {
        return ALL.get(JAVA_INT_UNALIGNED, address);
    }

    public static void putInt(long address, int value) {
        ALL.set(JAVA_INT_UNALIGNED, address, value);
    }

    public static long getLong(long address) {
        return ALL.get(JAVA_LONG_UNALIGNED, address);
    }

    public static void putLong(long address, long value) {
        ALL.set(JAVA_LONG_UNALIGNED, address, value);
    }

    public static float getFloat(long address) {
        return ALL.get(JAVA_FLOAT_UNALIGNED, address);
    }

    public static void putFloat(long address, float value) {
        ALL.set(JAVA_FLOAT_UNALIGNED, address, value);
    }

    public static double getDouble(long address) {
        return ALL.get(JAVA_DOUBLE_UNALIGNED, address);
    }

    public static void putDouble(long address, double value) {
        ALL.set(JAVA_DOUBLE_UNALIGNED, address, value);
    }

    public static byte[] getBytes(long address, int length) {
        byte[] bytes = new byte[length];
        MemorySegment.copy(ALL, JAVA_BYTE, address, bytes, 0, length);
        return bytes;
    }

    public static void putBytes(long address, byte[] bytes, int length) {
        MemorySegment.copy(bytes, 0, ALL, JAVA_BYTE, address, length);
    }

    public static void getFloats(long address, float[] into, int count) {
        MemorySegment.copy(ALL, JAVA_FLOAT_UNALIGNED, address, into, 0, count);
    }

    public static void putFloats(long address, float[] floats) {
        MemorySegment.copy(floats, 0, ALL, JAVA_FLOAT_UNALIGNED, address, floats.length);
    }

    public static void copy(long from, long to, long length) {
        MemorySegment.copy(ALL, from, ALL, to, length);
    }

    public static void clear(long address, long length) {
        ALL.asSlice(address, length).fill((byte) 0);
    }

    /**
     * Reads a byte of each cache line of some rows of a table, so that their cache misses overlap. It stands in for the
     * prefetch instruction that Java lacks. The caller must store the result, or the compiler drops the reads.
     */
    public static int touch(long table, int stride, OrdinalList rows, int from, int to) {
        int last = Math.min(stride, TOUCHED_BYTES) - 1;
        int sum = 0;
        // With the rows in the inner loop, few instructions lie between reads, so the processor sees more of them.
        for (int offset = 0; offset < last + CACHE_LINE; offset += CACHE_LINE) {
            long column = table + Math.min(offset, last);
            for (int i = from; i < to; i++) {
                sum += getByte(column + (long) rows.get(i) * stride);
            }
        }
        return sum;
    }

    /** The same, for rows of this length that start on a cache line, at the first {@code count} addresses. */
    public static int touch(long[] rows, int count, int length) {
        int sum = 0;
        for (int offset = 0; offset < Math.min(length, TOUCHED_BYTES); offset += CACHE_LINE) {
            for (int i = 0; i < count; i++) {
                sum += getByte(rows[i] + offset);
            }
        }
        return sum;
    }

    /** Rounds up to a multiple of a power of two. */
    public static int roundUp(int value, int multiple) {
        return (value + multiple - 1) & -multiple;
    }
}
