package dunlin.diskann.index.ivf;

/**
 * A cell's entries at one moment. Later ones are added behind them, and nothing else in its blocks ever changes.
 *
 * @param slot of its centroid
 * @param blocks all full but the last
 * @param reach the largest scale among its entries
 */
@SuppressWarnings("ArrayRecordComponent") // Searches read it in their inner loop, and nothing changes it.
record InvertedList(Cell cell, int slot, int[] blocks, int size, double reach) {
    static InvertedList empty(Cell cell) {
        return new InvertedList(cell, cell.slot, new int[0], 0, 0);
    }
}
