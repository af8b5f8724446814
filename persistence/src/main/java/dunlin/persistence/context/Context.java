package dunlin.persistence.context;

/** Names the eight namespaces of one copy of a set, on one node. A multiple of 8, and never 0. */
public record Context(long value) {
    public static final int NAMESPACES = 8;

    public Context {
        if (value <= 0 || value % NAMESPACES != 0) {
            throw new IllegalArgumentException("not a context: " + value);
        }
    }
}
