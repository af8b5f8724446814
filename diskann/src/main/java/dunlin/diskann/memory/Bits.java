package dunlin.diskann.memory;

/** Sets of ordinals as plain arrays of words. Ordinals past the end of an array are not in the set. */
public final class Bits {
    private Bits() {}

    public static int wordsFor(int ordinals) {
        return (ordinals + 63) >>> 6;
    }

    public static boolean has(long[] bits, int ordinal) {
        int word = ordinal >>> 6;
        return word < bits.length && (bits[word] & (1L << ordinal)) != 0;
    }

    public static void add(long[] bits, int ordinal) {
        bits[ordinal >>> 6] |= 1L << ordinal;
    }

    public static void remove(long[] bits, int ordinal) {
        bits[ordinal >>> 6] &= ~(1L << ordinal);
    }

    public static int count(long[] bits) {
        int count = 0;
        for (long word : bits) {
            count += Long.bitCount(word);
        }
        return count;
    }

    /** The first ordinal of the set at or after {@code from}, or -1. */
    public static int next(long[] bits, int from) {
        long mask = -1L << from;
        for (int word = from >>> 6; word < bits.length; word++, mask = -1L) {
            if ((bits[word] & mask) != 0) {
                return (word << 6) + Long.numberOfTrailingZeros(bits[word] & mask);
            }
        }
        return -1;
    }
}
