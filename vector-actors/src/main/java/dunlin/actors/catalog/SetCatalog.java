package dunlin.actors.catalog;

import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.service.Misrouted;
import dunlin.service.Write;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Resolves names to descriptors. No request waits for a lookup: a set is taken to be plain until its head says otherwise.
 * What is remembered may be out of date, since a shard refuses an old epoch before it applies anything. An alias is never
 * remembered, so every request asks it, and it switches for all nodes at once. Any thread may call.
 */
public final class SetCatalog {
    private static final int MOST_REMEMBERED = 10_000;

    private final Map<ShardKey, Descriptor> partitioned = new ConcurrentHashMap<>();
    private final Shards shards;

    public SetCatalog(Shards shards) {
        this.shards = shards;
    }

    /** The shard that keeps the descriptor for a name, or the staged shard that the name is the encoded form of. */
    public static ShardKey headOf(SetKey name) {
        return ShardKey.decode(name);
    }

    /** The head of the set that a restore or a job builds, until that takes over the name. */
    public static ShardKey.Staged stagedFor(SetKey name, int restore) {
        return new ShardKey.Staged(name, restore);
    }

    /** As the database has it, without settings. It blocks. */
    public static Descriptor stored(Catalog table, ShardKey head) {
        return new Descriptor(
                head, table.find(head).map(Catalog.Entry::partitioning).orElse(Partitioning.NONE), null);
    }

    public Descriptor resolve(ShardKey head) {
        Descriptor known = partitioned.isEmpty() ? null : partitioned.get(head);
        return known == null ? Descriptor.plain(head) : known;
    }

    public void forget(ShardKey head) {
        partitioned.remove(head);
    }

    /** Learns from an operation that was refused for its epoch. The result completes when it should be sent again. */
    public CompletableFuture<Retry> correct(ShardKey head, Misrouted answer, Retry retry) {
        if (partitioned.size() >= MOST_REMEMBERED) {
            partitioned.clear();
        }
        Optional<Descriptor> told =
                answer.head().map(settings -> Descriptor.of(head, settings)).filter(Descriptor::isSplit);
        partitioned.compute(head, (_, _) -> told.orElse(null));
        if (answer.head().map(SetSettings::aliasOf).isPresent()) {
            return CompletableFuture.completedFuture(retry);
        }
        if (!retry.failed().isPrompt()) {
            // A partition that missed a change of the expiry takes the set for gone. This has the head tell it again.
            var _ = shards.write(head, new Write.Reap());
        }
        return retry.again(() -> Refusals.unavailable(
                "the set keeps changing, or its partitions disagree with its settings; try again"));
    }
}
