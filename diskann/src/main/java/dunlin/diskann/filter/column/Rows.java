package dunlin.diskann.filter.column;

import java.util.function.IntPredicate;

/** Sets of the rows of one block, a bit each. Only {@link #add}, {@link #retain} and {@link #remove} change an array. */
public final class Rows {
    private Rows() {}

    /** Those among some rows that pass a test. */
    public static long[] where(long[] among, IntPredicate test) {
        long[] rows = new long[among.length];
        for (int word = 0; word < among.length; word++) {
            for (long left = among[word]; left != 0; left &= left - 1) {
                rows[word] |= test.test(word * Long.SIZE + Long.numberOfTrailingZeros(left)) ? left & -left : 0;
            }
        }
        return rows;
    }

    static void add(long[] rows, int row) {
        rows[row >>> 6] |= 1L << row;
    }

    /** Keeps only the rows that are also in another set, and gives the same array. */
    public static long[] retain(long[] rows, long[] other) {
        for (int i = 0; i < rows.length; i++) {
            rows[i] &= other[i];
        }
        return rows;
    }

    /** Takes out the rows of another set, and gives the same array. */
    public static long[] remove(long[] rows, long[] other) {
        for (int i = 0; i < rows.length; i++) {
            rows[i] &= ~other[i];
        }
        return rows;
    }

    public static boolean has(long[] rows, int row) {
        return (rows[row >>> 6] & (1L << row)) != 0;
    }

    public static boolean isEmpty(long[] rows) {
        for (long word : rows) {
            if (word != 0) {
                return false;
            }
        }
        return true;
    }

    public static long[] not(long[] rows) {
        long[] result = new long[rows.length];
        for (int i = 0; i < rows.length; i++) {
            result[i] = ~rows[i];
        }
        return result;
    }

    public static long[] and(long[] a, long[] b) {
        return retain(a.clone(), b);
    }

    public static long[] andNot(long[] a, long[] b) {
        return remove(a.clone(), b);
    }

    public static long[] or(long[] a, long[] b) {
        long[] result = new long[a.length];
        for (int i = 0; i < a.length; i++) {
            result[i] = a[i] | b[i];
        }
        return result;
    }
}
