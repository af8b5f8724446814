package dunlin.persistence;

/** Is told of a node's work, for metrics. Any thread may call, and no method may block or throw. */
public interface Observer {
    Observer NONE = new Observer() {};

    /** A batch of operations on one set has gone to the journal as one event. */
    default void committed(int operations, long bytes, long nanos) {}

    default void commitFailed() {}

    default void checkpointed(long nanos) {}

    default void checkpointFailed() {}

    /** A set has come into memory. */
    default void loaded(long nanos) {}

    /** A migration has brought pages to this node. */
    default void transferred(long bytes) {}

    /** The saga of a migration has ended on this node. */
    default void migrated(boolean done) {}

    /** That of a rebuild or a copy has. */
    default void jobEnded(boolean done) {}
}
