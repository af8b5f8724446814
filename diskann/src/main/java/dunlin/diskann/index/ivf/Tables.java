package dunlin.diskann.index.ivf;

import dunlin.diskann.kernel.Kernels;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.NativeBuffer;

/** What each word of each subspace adds to the dot product with one query, rounded to bytes. For one thread, and reused. */
final class Tables {
    private static final int HIGHEST_SUM = 0xFFFF;

    /** Adding it leaves a small number, rounded, in the lowest bits. That is quicker than a cast, which checks the range. */
    private static final double ROUNDER = 0x1.8p52;

    /** The dot product is this, and {@link #step} times the sum of a code's entries. */
    double offset;

    double step;
    long address;

    private final NativeBuffer buffer = new NativeBuffer();

    private byte[] entries = new byte[0];

    void aim(Codebook book, float[] point) {
        int subspaces = book.shape.subspaces();
        int length = subspaces * Codebook.WORDS;
        if (entries.length < length) {
            entries = new byte[length];
        }
        double[] query = book.offsetOf(point);
        // No product is larger than the longest word times the query's longest piece.
        double longestPiece = 0;
        int width = book.shape.width();
        for (int subspace = 0; subspace < subspaces; subspace++) {
            double squares = 0;
            for (int i = subspace * width; i < (subspace + 1) * width; i++) {
                squares += query[i] * query[i];
            }
            longestPiece = Math.max(longestPiece, squares);
        }
        double largest = book.longestWord * Math.sqrt(longestPiece);
        step = 2 * largest / Math.min(Kernels.TOP_ENTRY, HIGHEST_SUM / subspaces);
        offset = -largest * subspaces;
        double gain = step == 0 ? 0 : 1 / step;
        double[] products = book.products(query);
        for (int i = 0; i < length; i++) {
            entries[i] = (byte) Double.doubleToRawLongBits((products[i] + largest) * gain + ROUNDER);
        }
        address = buffer.address(length);
        Memory.putBytes(address, entries, length);
    }
}
