package dunlin.persistence.copy;

/**
 * How far writers may run ahead in one set: the elements in a batch, and those that may be pending when one starts.
 *
 * <p>An overwrite takes a new ordinal and leaves the old one until a sweep, in the files and in two checkpoints. So the
 * steps of a set that is being overwritten are a small share of its size.
 */
public final class Pace {
    /** Every search scans the pending elements, and linking one batch should overlap committing the next. */
    public static final int FULL = 1024;

    private static final int LEAST = 128;
    private static final int SHARE = 64;

    private volatile int elements = FULL;

    int elements() {
        return elements;
    }

    /** Follows a batch that wrote this many vectors, and took the set from one size to another. */
    void wrote(int vectors, int sizeBefore, int sizeAfter) {
        if (vectors > 0) {
            boolean growing = sizeAfter - sizeBefore > vectors / 2;
            elements = growing ? FULL : Math.clamp(sizeAfter / SHARE, LEAST, FULL);
        }
    }
}
