package dunlin.diskann.index.ivf;

/** The part of space that one inverted list covers. Its centroid never changes: a cell that must move is replaced. */
final class Cell {
    final Codebook codebook;

    // The rest belongs to the writer.

    /** Of its centroid, once it is stored. */
    int slot = -1;

    /** How many elements may still come or go before its centroid is worked out again. */
    int patience;

    /** It is not split at this size or below, since that has been tried and its elements stayed together. */
    int indivisibleUpTo;

    /** Whether a task has taken its list. */
    boolean claimed;

    /** Whether its list may hold an ordinal that is being swept out. */
    boolean unswept;

    Cell(Codebook codebook) {
        this.codebook = codebook;
    }

    /** Recentring a list of this size any sooner takes time and gains no recall. */
    void awaitChanges(int size) {
        patience = 2 * size;
    }
}
