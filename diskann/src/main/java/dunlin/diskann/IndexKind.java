package dunlin.diskann;

/** How a set is searched. */
public enum IndexKind {
    /** Approximately, by a walk over a Vamana graph. */
    GRAPH,
    /** Exactly, by a scan. */
    FLAT
}
