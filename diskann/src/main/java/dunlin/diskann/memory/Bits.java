package dunlin.diskann.memory;

/** Sets of slots as plain arrays of words. Slots past the end of an array are not in the set. */
public final class Bits {
    private Bits() {}

    public static int wordsFor(int slots) {
        return (slots + 63) >>> 6;
    }

    public static boolean has(long[] bits, int slot) {
        int word = slot >>> 6;
        return word < bits.length && (bits[word] & (1L << slot)) != 0;
    }

    public static void add(long[] bits, int slot) {
        bits[slot >>> 6] |= 1L << slot;
    }

    public static void remove(long[] bits, int slot) {
        bits[slot >>> 6] &= ~(1L << slot);
    }

    public static int count(long[] bits) {
        int count = 0;
        for (long word : bits) {
            count += Long.bitCount(word);
        }
        return count;
    }

    /** The first slot of the set at or after {@code from}, or -1. */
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
