package dunlin.diskann.index.graph;

/**
 * An ordinal and its distance in one long that sorts by distance: the top half of the double, the ordinal, and two flags.
 * That keeps a double's range, which extreme vectors need, and six digits.
 */
final class Candidate {
    static final long EXPANDED = 1;
    static final long COUNTED = 2;

    private Candidate() {}

    static long of(double distance, int ordinal) {
        long bits = Double.doubleToRawLongBits(distance);
        return (flipNegative(bits) & 0xFFFF_FFFF_0000_0000L) | ((long) ordinal << 2);
    }

    static int ordinal(long candidate) {
        return (int) candidate >>> 2;
    }

    static double distance(long candidate) {
        return Double.longBitsToDouble(flipNegative(candidate) & 0xFFFF_FFFF_0000_0000L);
    }

    /** 1 if the first is less than the second, and otherwise 0. */
    static long isBelow(long a, long b) {
        return ((a >> 1) - (b >> 1)) >>> 63;
    }

    private static long flipNegative(long bits) {
        return bits ^ (bits >> 63 >>> 1);
    }
}
