package dunlin.persistence.copy;

import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.persistence.format.Manifest;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * When a set is worth a checkpoint. It weighs the changes since the last one, in about the bytes that they take in the
 * journal, against the size of the set. That bounds both the replay after a crash and the disk that history takes.
 */
final class CheckpointPolicy {
    /** Replaying less than this is as quick as loading pages. */
    private static final long LEAST = 256 << 10;

    /** What linking an element costs, as bytes. */
    private static final int PER_CHANGE = 256;

    /** A change that does not grow the set leaves old pages and events on the disk for nothing. */
    private static final int REPLACEMENT_FACTOR = 5;

    /** From this size on, a set's history is what fills the disk, and it is worth more frequent checkpoints. */
    private static final long LARGE = 4 << 20;

    /** Where pages are cheap, the journal is what fills the database, so a large set gets less of it than half its size. */
    private static final long MOST_APART = 256 << 20;

    private static final int LEAST_SHARE_APART = 32;

    private final int elementBytes;
    private final BooleanSupplier pagesApart;
    private volatile long weight;
    private volatile long setBytes;

    CheckpointPolicy(IndexSettings settings, BooleanSupplier pagesApart) {
        this.pagesApart = pagesApart;
        elementBytes = settings.dimensions() * Float.BYTES + PER_CHANGE;
    }

    void changed(List<Change> changes, int growth) {
        // An event may change only the settings, as a renewed expiry does.
        long bytes = changes.isEmpty() ? PER_CHANGE : 0;
        for (Change change : changes) {
            bytes += (long) change.name().length()
                    + switch (change) {
                        case Change.Put put ->
                            elementBytes + put.revision().attributes().length();
                        case Change.Revise revise ->
                            PER_CHANGE + revise.revision().attributes().length();
                        case Change.Remove _ -> PER_CHANGE;
                    };
        }
        long replacements = (long) changes.size() - Math.max(0, growth);
        int factor = setBytes < LARGE ? REPLACEMENT_FACTOR : 4 * REPLACEMENT_FACTOR;
        weigh(bytes + (factor - 1) * bytes * replacements / Math.max(1, changes.size()));
    }

    /** Counts from a freeze, or a load. Elements that are not linked or repaired yet are work that the next checkpoint saves. */
    synchronized long restart(int pending) {
        long before = weight;
        weight = (long) pending * elementBytes / REPLACEMENT_FACTOR;
        return before;
    }

    synchronized void weigh(long bytes) {
        weight += bytes;
    }

    void stored(Manifest manifest) {
        setBytes = manifest.bytes();
    }

    boolean isDue() {
        return weight > Math.max(LEAST, interval());
    }

    /** Whether writers should wait for a checkpoint that has not even frozen the set yet. */
    boolean isOverdue() {
        return weight > Math.max(LEAST, 2 * interval());
    }

    boolean isDueWhenIdle() {
        return weight > Math.max(LEAST, setBytes / 100);
    }

    boolean isWorthwhile() {
        return weight > LEAST;
    }

    private long interval() {
        return Math.min(
                setBytes / 2,
                pagesApart.getAsBoolean() ? Math.max(MOST_APART, setBytes / LEAST_SHARE_APART) : Long.MAX_VALUE);
    }
}
