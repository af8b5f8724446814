package dunlin.actors.backup;

import dunlin.actors.shard.Batcher;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.Threads;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import dunlin.service.Write;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ScheduledExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the snapshots and the restores whose clients have gone. Each node counts on its own clock. */
public final class BackupExpiry {
    private static final Logger LOG = LoggerFactory.getLogger(BackupExpiry.class);
    private static final int ROUNDS = 12;

    private final Duration limit = Duration.ofMillis(Math.max(ROUNDS, Long.getLong("dunlin.abandon-millis", 120_000)));
    private final SetStore store;
    private final Batcher batcher;
    private final Snapshots snapshots;

    /** Since when each staged set has got no further. */
    private Map<Progress, Long> unchangedSince = Map.of();

    private record Progress(Catalog.Entry set, long partitionEvents) {}

    public BackupExpiry(SetStore store, Batcher batcher, Snapshots snapshots) {
        this.store = store;
        this.batcher = batcher;
        this.snapshots = snapshots;
    }

    /** Gives what stops it, and closes the snapshots that are open then. */
    public Runnable start() {
        ScheduledExecutorService timer = Threads.timer("abandonment");
        Threads.repeat(timer, limit.dividedBy(ROUNDS), () -> {
            snapshots.closeIdle(limit);
            dropIdleRestores();
        });
        return () -> {
            timer.shutdownNow();
            snapshots.stop();
        };
    }

    private void dropIdleRestores() {
        Map<Progress, Long> before = unchangedSince;
        // An outage of the database, which fails the next line, is not held against a client.
        unchangedSince = Map.of();
        List<Progress> staged =
                store.catalog().staged().stream().map(this::progress).toList();
        long now = System.nanoTime();
        Map<Progress, Long> after = new HashMap<>();
        for (Progress progress : staged) {
            Catalog.Entry set = progress.set();
            long since = batcher.isBusy(set.key()) ? now : before.getOrDefault(progress, now);
            if (now - since > limit.toNanos() && isOursToJudge(set.key())) {
                LOG.info(
                        "The restore of {} was abandoned, and is deleted",
                        set.key().target().label());
                var _ = batcher.submit(set.key(), new Write.Drop());
            } else {
                after.put(progress, since);
            }
        }
        unchangedSince = after;
    }

    private Progress progress(Catalog.Entry set) {
        Partitioning partitioning = set.partitioning();
        return new Progress(set, partitioning.isSplit() ? store.catalog().partitionEvents(partitioning) : 0);
    }

    /** Only an owner can see that a part is waiting for its turn. */
    private boolean isOursToJudge(SetKey key) {
        long self = store.nodeId();
        return store.tables().slots().owner(key.slot()).orElse(self) == self;
    }
}
