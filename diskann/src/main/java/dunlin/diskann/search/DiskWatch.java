package dunlin.diskann.search;

/**
 * Tells whether a set's full vectors are being read from disk, by how long reading them took of late. Announcing reads
 * lets the disk work on them together, but costs a system call each, so it is done only then. Races are harmless.
 */
public final class DiskWatch {
    /** Several times what a vector in RAM takes, and well under a disk's latency. */
    private static final long SLOW_NANOS = 15_000;

    private static final int MEMORY = 32;

    /** A set that was just loaded may not be in RAM. */
    private volatile int coldBatches = MEMORY;

    boolean isCold() {
        return coldBatches > 0;
    }

    void record(int vectors, long nanos) {
        int before = coldBatches;
        if (nanos > SLOW_NANOS * (vectors + 1)) {
            coldBatches = MEMORY;
        } else if (before > 0) {
            coldBatches = before - 1;
        }
    }
}
