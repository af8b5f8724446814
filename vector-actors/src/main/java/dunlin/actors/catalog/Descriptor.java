package dunlin.actors.catalog;

import dunlin.diskann.Bytes;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Write;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a set's elements are. A plain set is the case of one shard, which is its own head.
 *
 * @param head the shard that keeps the descriptor, and changes it in one commit
 * @param settings null unless a head with partitions has told them
 */
public record Descriptor(
        ShardKey head, Partitioning partitioning, @Nullable SetSettings settings) {
    /** How long a seal lasts if whoever made it has gone. Ending one too soon only makes its switch fail and start again. */
    public static final Duration SEAL_LIMIT = Duration.ofSeconds(3);

    public static Descriptor plain(ShardKey head) {
        return new Descriptor(head, Partitioning.NONE, null);
    }

    public static Descriptor of(ShardKey head, SetSettings settings) {
        return new Descriptor(head, settings.partitioning(), settings);
    }

    /** It is 0 for a plain set. The key of any other shard contains it, so every request carries it. */
    public long epoch() {
        return partitioning.family();
    }

    public List<ShardKey> shards() {
        return partitioning.shards(head);
    }

    public ShardKey shardOf(Bytes element) {
        return partitioning.shard(head, partitioning.indexOf(element));
    }

    public boolean isSplit() {
        return partitioning.isSplit();
    }

    /** Whether an operation can concern several shards, whose answers must then be merged. */
    public boolean hasSeveralShards() {
        return partitioning.count() > 1;
    }

    /** Whether an operation goes to the head as it is, and is not split among partitions. */
    public boolean leavesToHead(Operation<?> operation) {
        return !isSplit() || isAboutTheSet(operation);
    }

    /**
     * Throws {@link Misrouted} for an operation that this shard cannot run: any of a client's while it is sealed or if it is an
     * alias, and one on elements that was sent under another epoch than the set has.
     *
     * @param settings null where the shard has no set, or one that has expired
     */
    public static void checkEpoch(ShardKey shard, @Nullable SetSettings settings, Operation<?> operation) {
        if (settings != null
                && (settings.isSealed() || settings.aliasOf() != null)
                && !isAboutTheShard(shard, operation)) {
            throw new Misrouted(settings.isSealed() ? null : settings);
        }
        long asked = shard instanceof ShardKey.Partition partition ? partition.epoch() : 0;
        if (asked != (settings == null ? 0 : settings.partitioning().family()) && !isAboutTheSet(operation)) {
            throw new Misrouted(settings);
        }
    }

    /** The seal may be from another node's clock, and so lie in the future. */
    public static boolean hasLapsedSeal(SetSettings settings, long now) {
        return settings.isSealed() && Math.abs(now - settings.sealedAt()) > SEAL_LIMIT.toMillis();
    }

    /** A partition is dropped only by the news that its head has gone. */
    private static boolean isAboutTheShard(ShardKey shard, Operation<?> operation) {
        return operation instanceof Write.Upkeep
                || operation instanceof Read.Upkeep
                || (shard.isPartition() && operation instanceof Write.Drop);
    }

    private static boolean isAboutTheSet(Operation<?> operation) {
        return switch (operation) {
            case Write.Create _, Write.Drop _, Write.Expire _, Read.Exists _, Read.Deadline _ -> true;
            case Write.Configure _, Write.Stage _, Write.Adopt _, Write.Upkeep<?> _, Read.Upkeep<?> _ -> true;
            case Write.Put _, Write.Remove _, Write.SetAttributes _, Write.Fill _ -> false;
            case Write.Replace _, Write.Merge _, Write.Replay _ -> false;
            case Read.Candidates _, Read.Statistics _, Read.Count _, Read.Facets _ -> false;
            case Read.Describe _, Read.Get _, Read.Search _, Read.Links _, Read.Layers _, Read.Sample _, Read.Range _ ->
                false;
        };
    }
}
