package dunlin.diskann.kernel;

/** Sums over two arrays in native memory, given by address. */
public interface Kernels {
    /** Codes are padded with zeros to a multiple of this many bytes, the widest vector, so their loops need no tail. */
    int BLOCK = 64;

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

    /** The dot product of signed bytes from -127 to 127, in whole blocks. */
    int dotBytes(long a, long b, int length);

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
