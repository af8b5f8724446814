package dunlin.persistence;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.Revision;

/**
 * How a set is configured. Only {@code keptWhenEmpty}, {@code replicas} and {@code expiresAt} can change after it is
 * created. Each partition has the settings of the whole.
 *
 * @param inputDimensions of the vectors that users send, where they are projected to fewer; otherwise 0
 * @param projectionSeed determines that projection
 * @param keptWhenEmpty false for a set that goes with its last element
 * @param replicas the copies wanted besides the owner's, as far as there are nodes for them
 * @param expiresAt milliseconds since the epoch, or {@link Revision#NEVER}
 */
public record SetSettings(
        IndexSettings index,
        int inputDimensions,
        long projectionSeed,
        boolean keptWhenEmpty,
        int replicas,
        Partitioning partitioning,
        long expiresAt) {
    public static final int DEFAULT_REPLICAS = 1;
    public static final int MAX_REPLICAS = 15;

    public SetSettings(
            IndexSettings index, int inputDimensions, long projectionSeed, boolean keptWhenEmpty, int replicas) {
        this(index, inputDimensions, projectionSeed, keptWhenEmpty, replicas, Partitioning.NONE, Revision.NEVER);
    }

    /** For a set that is asked for by name, which is from now on kept when empty. */
    public SetSettings declared(int newReplicas) {
        return new SetSettings(index, inputDimensions, projectionSeed, true, newReplicas, partitioning, expiresAt);
    }

    /** For a new set. */
    public SetSettings withPartitions(int count) {
        return new SetSettings(
                index, inputDimensions, projectionSeed, keptWhenEmpty, replicas, Partitioning.into(count), expiresAt);
    }

    public SetSettings withExpiry(long newExpiresAt) {
        return new SetSettings(
                index, inputDimensions, projectionSeed, keptWhenEmpty, replicas, partitioning, newExpiresAt);
    }

    public boolean hasExpired(long now) {
        return Revision.isPast(expiresAt, now);
    }

    /** Whether the set under a key with these settings leaves its elements to partitions. */
    public boolean isHeadAt(ShardKey key) {
        return partitioning.isSplit() && !key.isPartition();
    }

    /** The same, for a key in its encoded form. */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public boolean isHeadAt(SetKey key) {
        return isHeadAt(ShardKey.decode(key));
    }

    public boolean isProjected() {
        return inputDimensions != 0;
    }

    /** The dimensions of the vectors that users send. */
    public int acceptedDimensions() {
        return isProjected() ? inputDimensions : index.dimensions();
    }
}
