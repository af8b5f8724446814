package dunlin.diskann.memory;

/** The regions of one set. The first eight are those of its context, and any more are in a further one. */
public enum Namespace {
    VECTORS(0),
    ADJACENCY(1),
    CODES(2),
    ATTRIBUTES(3),
    NAME_TABLE(4),
    /** A record for each ordinal. */
    SLOTS(5),
    NAMES(6),
    METADATA(7),
    /** Empty unless the set has a text index. */
    TEXT(8),
    /** The upper layers of a graph. Empty unless it has any. */
    LAYERS(9);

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

    /** Its number among the set's namespaces. It is part of the stored format. */
    public int offset() {
        return offset;
    }
}
