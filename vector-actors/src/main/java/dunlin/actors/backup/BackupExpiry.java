package dunlin.actors.backup;

import dunlin.actors.call.Shards;
import dunlin.actors.shard.Inbox;
import dunlin.persistence.Chore;
import dunlin.persistence.Partitioning;
import dunlin.persistence.Pools;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.service.Write;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the snapshots and the restores whose clients have gone. Each node counts on its own clock. */
public final class BackupExpiry {
    private static final Logger LOG = LoggerFactory.getLogger(BackupExpiry.class);
    private static final int ROUNDS = 12;

    private final Duration limit = Duration.ofMillis(Math.max(ROUNDS, Long.getLong("dunlin.abandon-millis", 120_000)));
    private final ClusterTables tables;
    private final Inbox inbox;
    private final Shards shards;
    private final Snapshots snapshots;

    /** Since when each staged set has got no further. */
    private Map<Progress, Long> unchangedSince = Map.of();

    private record Progress(Catalog.Entry set, long partitionEvents) {}

    public BackupExpiry(ClusterTables tables, Inbox inbox, Shards shards, Snapshots snapshots) {
        this.shards = shards;
        this.tables = tables;
        this.inbox = inbox;
        this.snapshots = snapshots;
    }

    public Chore start(Pools pools) {
        return pools.every(limit.dividedBy(ROUNDS), this::round);
    }

    private void round() {
        snapshots.closeIdle(limit);
        Map<Progress, Long> before = unchangedSince;
        // An outage of the database, which fails the next line, is not held against a client.
        unchangedSince = Map.of();
        List<Progress> staged =
                tables.sets().staged().stream().map(this::progress).toList();
        long now = System.nanoTime();
        Map<Progress, Long> after = new HashMap<>();
        for (Progress progress : staged) {
            Catalog.Entry set = progress.set();
            long since = inbox.busy().contains(set.key()) ? now : before.getOrDefault(progress, now);
            if (now - since > limit.toNanos() && isOursToJudge(set.key())) {
                String name = set.key().set().label();
                LOG.info("The restore of {} was abandoned, and is deleted", name);
                var _ = shards.write(set.key(), new Write.Drop());
            } else {
                after.put(progress, since);
            }
        }
        unchangedSince = after;
    }

    private Progress progress(Catalog.Entry set) {
        Partitioning partitioning = set.partitioning();
        return new Progress(set, partitioning.isSplit() ? tables.sets().partitionEvents(partitioning) : 0);
    }

    /** Only an owner can see that a part is waiting for its turn. */
    private boolean isOursToJudge(ShardKey key) {
        long self = tables.self();
        return tables.slots().owner(key.slot()).orElse(self) == self;
    }
}
