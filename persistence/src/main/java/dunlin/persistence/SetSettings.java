package dunlin.persistence;

import dunlin.diskann.Bytes;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.diskann.Revision;
import org.jspecify.annotations.Nullable;

/**
 * How a set is configured. The index, the projection and the number of partitions change only by a rebuild. Each partition
 * has the settings of the whole.
 *
 * @param inputDimensions of the vectors that users send, where they are projected to fewer; otherwise 0
 * @param projectionSeed determines that projection
 * @param keptWhenEmpty false for a set that goes with its last element
 * @param replicas the copies wanted besides the owner's, as far as there are nodes for them
 * @param expiresAt milliseconds since the epoch, or {@link Revision#NEVER}
 * @param historySeconds for how long its past is kept, or 0
 * @param sealedAt when it was sealed for a switch, in milliseconds since the epoch, or 0 if it is not sealed
 * @param aliasOf null unless this is an alias, which has no elements and stands for the set of that name
 */
public record SetSettings(
        IndexSettings index,
        int inputDimensions,
        long projectionSeed,
        boolean keptWhenEmpty,
        int replicas,
        Partitioning partitioning,
        long expiresAt,
        long historySeconds,
        long sealedAt,
        @Nullable Bytes aliasOf) {
    public static final int DEFAULT_REPLICAS = 1;
    public static final int MAX_REPLICAS = 15;

    /** Ten years. */
    public static final long MAX_HISTORY_SECONDS = 315_360_000;

    private static final IndexSettings NO_INDEX =
            new IndexSettings(1, Metric.COSINE, Quantization.NOQUANT, IndexKind.FLAT, IndexSettings.MIN_M, 1);

    public SetSettings(
            IndexSettings index,
            int inputDimensions,
            long projectionSeed,
            boolean keptWhenEmpty,
            int replicas,
            Partitioning partitioning,
            long expiresAt) {
        this(index, inputDimensions, projectionSeed, keptWhenEmpty, replicas, partitioning, expiresAt, 0, 0, null);
    }

    public SetSettings(
            IndexSettings index, int inputDimensions, long projectionSeed, boolean keptWhenEmpty, int replicas) {
        this(index, inputDimensions, projectionSeed, keptWhenEmpty, replicas, Partitioning.NONE, Revision.NEVER);
    }

    public static SetSettings forAliasOf(Bytes set) {
        return new SetSettings(NO_INDEX, 0, 0, true, DEFAULT_REPLICAS, Partitioning.NONE, Revision.NEVER, 0, 0, set);
    }

    /** For a set that is asked for by name, which is from now on kept when empty. */
    public SetSettings declared(int newReplicas) {
        return with(true, newReplicas, expiresAt, historySeconds, sealedAt);
    }

    /** For a new set. */
    public SetSettings withPartitions(int count) {
        return withShape(index, Partitioning.into(count));
    }

    public SetSettings withShape(IndexSettings newIndex, Partitioning newPartitioning) {
        return new SetSettings(
                newIndex,
                inputDimensions,
                projectionSeed,
                keptWhenEmpty,
                replicas,
                newPartitioning,
                expiresAt,
                historySeconds,
                sealedAt,
                aliasOf);
    }

    public SetSettings withReplicas(int newReplicas) {
        return with(keptWhenEmpty, newReplicas, expiresAt, historySeconds, sealedAt);
    }

    public SetSettings withExpiry(long newExpiresAt) {
        return with(keptWhenEmpty, replicas, newExpiresAt, historySeconds, sealedAt);
    }

    public SetSettings withHistory(long seconds) {
        return with(keptWhenEmpty, replicas, expiresAt, seconds, sealedAt);
    }

    public SetSettings sealed(long now) {
        return with(keptWhenEmpty, replicas, expiresAt, historySeconds, now);
    }

    public SetSettings unsealed() {
        return sealed(0);
    }

    public boolean isSealed() {
        return sealedAt != 0;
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

    private SetSettings with(boolean kept, int newReplicas, long expiry, long history, long seal) {
        return new SetSettings(
                index,
                inputDimensions,
                projectionSeed,
                kept,
                newReplicas,
                partitioning,
                expiry,
                history,
                seal,
                aliasOf);
    }
}
