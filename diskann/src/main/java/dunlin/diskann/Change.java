package dunlin.diskann;

/** One change to one element, with every value decided, so that applying it cannot fail. */
public sealed interface Change {
    Bytes name();

    /** Adds or replaces an element. The vector must be finite and fit the index. */
    record Put(Bytes name, Vector vector, Revision revision) implements Change {}

    /** Changes an existing element but for its vector. */
    record Revise(Bytes name, Revision revision) implements Change {}

    /** Removes an existing element. */
    record Remove(Bytes name) implements Change {}
}
