package dunlin.diskann.filter.column;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Sets of the rows of one block, one bit each. Only {@link #add} changes an array that it is given. */
public final class Rows {
    public static final int WORDS = AttributeSource.BLOCK / Long.SIZE;

    private Rows() {}

    public static long[] none() {
        return new long[WORDS];
    }

    public static long[] all() {
        return not(none());
    }

    /** Those of one block, out of a set of ordinals that may end early. */
    public static long[] ofBlock(long[] ordinals, int block) {
        int first = block * WORDS;
        return first < ordinals.length ? Arrays.copyOfRange(ordinals, first, first + WORDS) : none();
    }

    public static long[] where(int count, IntPredicate test) {
        long[] rows = none();
        for (int row = 0; row < count; row++) {
            rows[row >>> 6] |= (test.test(row) ? 1L : 0L) << row;
        }
        return rows;
    }

    static void add(long[] rows, int row) {
        rows[row >>> 6] |= 1L << row;
    }

    public static boolean has(long[] rows, int row) {
        return (rows[row >>> 6] & (1L << row)) != 0;
    }

    public static boolean isEmpty(long[] rows) {
        long any = 0;
        for (long word : rows) {
            any |= word;
        }
        return any == 0;
    }

    public static int count(long[] rows) {
        int count = 0;
        for (long word : rows) {
            count += Long.bitCount(word);
        }
        return count;
    }

    public static long[] not(long[] rows) {
        long[] result = none();
        for (int i = 0; i < WORDS; i++) {
            result[i] = ~rows[i];
        }
        return result;
    }

    public static long[] and(long[] a, long[] b) {
        long[] result = none();
        for (int i = 0; i < WORDS; i++) {
            result[i] = a[i] & b[i];
        }
        return result;
    }

    public static long[] or(long[] a, long[] b) {
        long[] result = none();
        for (int i = 0; i < WORDS; i++) {
            result[i] = a[i] | b[i];
        }
        return result;
    }
}
