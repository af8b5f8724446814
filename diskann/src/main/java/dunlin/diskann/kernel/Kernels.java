package dunlin.diskann.kernel;

/** Sums over two arrays in native memory, given by address. */
public interface Kernels {
    /** Codes are padded with zeros to a multiple of this many bytes, the widest vector, so their loops need no tail. */
    int BLOCK = 64;

    /** The bytes that {@link #spread} may write for each byte of one half. */
    int SPREAD = 5;

    /** What a level's two nibbles, as one byte, exceed it by. */
    int LEVEL_BIAS = 16 * 8 + 8;

    /** The bit planes of a query against one-bit codes. */
    int PLANES = 4;

    /** SIMD where the JVM and the processor have it, otherwise scalar. */
    Kernels BEST = choose();

    private static Kernels choose() {
        try {
            return SimdKernels.isSupported() ? new SimdKernels() : new ScalarKernels();
        } catch (NoClassDefFoundError e) {
            return new ScalarKernels();
        }
    }

    /** For the log. */
    String description();

    /**
     * Turns levels into the form that {@link #dotNibbles} takes, which is these kernels' own and is never stored. A level
     * is 16 times a high digit plus a low one, and at least -119. A digit is a nibble minus 8.
     *
     * @param length of each half in bytes, in whole blocks; the result takes {@link #SPREAD} times as many
     */
    void spread(long high, long low, long levels, int length);

    /** The dot products of {@link #spread} levels with the digits at each of the first {@code count} addresses. */
    void dotNibbles(long levels, long[] nibbles, int count, int length, int[] into);

    /** The dot product of floats in single precision, in whole blocks. */
    float dotFloats(long a, long b, int count);

    /**
     * The Hamming distances between a string of bits and each of the planes, the p-th weighted by 2<sup>p</sup>.
     *
     * @param planes for each word of the string, the same word of every plane
     */
    int weightedHamming(long planes, long bits, int words);

    /** Of floats, summed in double precision, where no finite input can overflow or vanish. So are the next two. */
    double dot(long a, long b, int count);

    double squaredDistance(long a, long b, int count);

    /** 0 if either is all zeros. */
    double cosine(long a, long b, int count);

    /** Turns unsigned bytes into floats. */
    void widen(long bytes, long floats, int count);
}
