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

    /** The product codes in a block, and the entries of a table. */
    int LANES = 16;

    /** The highest entry of a table, so that four of them add up within a byte. */
    int TOP_ENTRY = 63;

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

    /**
     * For each code in the first {@code count} blocks, the sum of the table entries that its nibbles choose, which must fit in 16 bits. A block
     * has rows of {@link #LANES} bytes, with one byte of each code: see {@link #byteOfLane}. The low nibbles of row i choose
     * from table 2i, and the high ones from the next.
     *
     * @param length of a block in bytes, an even number of rows
     */
    void sumLookUps(long tables, long[] blocks, int count, int length, int[] into);

    /** Where in a row the code lies whose sum comes at this place. */
    static int byteOfLane(int lane) {
        return lane % 4 * 4 + lane / 4;
    }

    /**
     * Sets a bit for each of {@link #LANES} codes whose {@code bias - scale * (gain * sum + offset)} is at most a bound. The scales
     * and then the biases lie at the address, each as the upper half of a double.
     */
    int within(long scales, int[] sums, int firstSum, double gain, double offset, double bound);

    /** The squared distance to each of the first {@code count} addresses, in single precision and in whole blocks. */
    void squaredDistances(long from, long[] others, int count, int floats, float[] into);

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
