package dunlin.diskann.index.graph;

import dunlin.diskann.element.ElementStore;

/**
 * The upper layers of an HNSW graph: which ordinals are in each, and where their rows lie. Part of the stored format.
 *
 * <p>Layer 1 has one ordinal out of each run of {@code 2^bits}, layer 2 one out of each run of those, and so on. A hash chooses it,
 * so the layers are as random as HNSW's, yet a row is found with no table. Ordinal 0 is in all of them, as the start of each chain.
 */
record Layers(int bits) {
    private static final int ORDINAL_BITS = Integer.numberOfTrailingZeros(ElementStore.MAX_ORDINALS);

    /** As in HNSW, about one node in {@code M} is in the next layer too. */
    static Layers of(int m) {
        return new Layers(Integer.numberOfTrailingZeros(Integer.highestOneBit(m)));
    }

    /** The highest that any set can reach. */
    int top() {
        return (ORDINAL_BITS - 1) / bits;
    }

    boolean has(int layer, int ordinal) {
        for (int below = 0, number = ordinal; below < layer; below++, number >>>= bits) {
            if (((number ^ chosen(below, number >>> bits)) & ((1 << bits) - 1)) != 0) {
                return false;
            }
        }
        return true;
    }

    /** The rows of the runs, of all layers, that start below an ordinal. */
    int rowsBelow(int ordinal) {
        int rows = 0;
        for (int shift = bits; shift < ORDINAL_BITS; shift += bits) {
            rows += (ordinal + (1 << shift) - 1) >>> shift;
        }
        return rows;
    }

    /** Rows are in the order in which their runs start, so a growing set only adds to the end. */
    int rowOf(int layer, int ordinal) {
        return rowsBelow(ordinal & -(1 << (layer * bits))) + layer - 1;
    }

    private static int chosen(int below, int run) {
        long hash = run * (0x9E3779B97F4A7C15L + 2L * below);
        return (int) (((hash ^ (hash >>> 32)) * 0xBF58476D1CE4E5B9L) >>> 40);
    }
}
