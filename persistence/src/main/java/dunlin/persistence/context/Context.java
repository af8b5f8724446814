package dunlin.persistence.context;

import dunlin.diskann.memory.Namespace;
import java.util.Optional;

/**
 * Names the namespaces of one copy of a set, on one node. A multiple of 8, and never 0. It has eight, and any more belong to a
 * further context whose number follows from its own.
 */
public record Context(long value) {
    public static final int NAMESPACES = 8;

    /** From a context to its further one. No node hands out this many. */
    private static final long FURTHER = 1L << 56;

    public Context {
        if (value <= 0 || value % NAMESPACES != 0) {
            throw new IllegalArgumentException("not a context: " + value);
        }
    }

    /** The context whose copy has the namespace of this number. */
    public static Optional<Context> owning(long number) {
        long value = number % FURTHER & -NAMESPACES;
        return value <= 0 ? Optional.empty() : Optional.of(new Context(value));
    }

    long numberOf(Namespace namespace) {
        return value + FURTHER * (namespace.offset() / NAMESPACES) + namespace.offset() % NAMESPACES;
    }
}
