package dunlin.diskann.memory;

/** The eight regions of one set. */
public enum Namespace {
    VECTORS(0),
    ADJACENCY(1),
    CODES(2),
    ATTRIBUTES(3),
    NAME_TABLE(4),
    /** A record for each ordinal. */
    SLOTS(5),
    NAMES(6),
    METADATA(7);

    private final int offset;

    Namespace(int offset) {
        this.offset = offset;
    }

    public static Namespace atOffset(int offset) {
        for (Namespace namespace : values()) {
            if (namespace.offset == offset) {
                return namespace;
            }
        }
        throw new IllegalArgumentException("no namespace has offset " + offset);
    }

    /** What is added to a context to name this namespace. It is part of the stored format. */
    public int offset() {
        return offset;
    }
}
