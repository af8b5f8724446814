package dunlin.diskann.index.ivf;

/**
 * A cell's entries at one moment. Later ones are added behind them, and nothing else in its blocks ever changes.
 *
 * @param slot of its centroid
 * @param blocks all full but the last
 * @param reach the largest scale among its entries
 * @param squares the sum of the squares of their scales
 */
@SuppressWarnings("ArrayRecordComponent") // Searches read it in their inner loop, and nothing changes it.
record InvertedList(Cell cell, int slot, int[] blocks, int size, double reach, double squares) {
    static InvertedList empty(Cell cell) {
        return new InvertedList(cell, cell.slot, new int[0], 0, 0, 0);
    }

    /** With one more entry, which is in these blocks. */
    InvertedList plus(int[] newBlocks, double scale) {
        return new InvertedList(cell, slot, newBlocks, size + 1, Math.max(reach, scale), squares + scale * scale);
    }

    /** About the mean squared distance of its entries from the centroid. */
    double spread() {
        return squares / Math.max(1, size) * cell.codebook.shape.padded() * (1 - cell.codebook.distortion);
    }

    /** No entry is farther from the centroid, since none is longer than its scale times its words. */
    double radius() {
        return reach * cell.codebook.longestWord * Math.sqrt(cell.codebook.shape.subspaces());
    }
}
