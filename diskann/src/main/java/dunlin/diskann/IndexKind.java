package dunlin.diskann;

/** How a set is searched. */
public enum IndexKind {
    /** Approximately, by a walk over a Vamana graph. */
    GRAPH,
    /** Exactly, by a scan. */
    FLAT,
    /** Approximately, by a scan of the closest inverted lists of product codes. */
    IVF_PQ,
    /** The same, with codes that keep inner products more exact. */
    SCANN,
    /** As {@link #GRAPH}, but a walk comes down through sparser layers first. */
    HNSW
}
