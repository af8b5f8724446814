package dunlin.actors;

import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Layout;
import dunlin.actors.query.Partitions;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.cluster.Membership;
import dunlin.cluster.View;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.Threads;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.store.SetStore;
import dunlin.service.Write;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/**
 * Has what expired removed, by events like any other. Reads do not depend on it: they leave such things out by the clock.
 */
final class Reaper {
    private static final Duration TICK = Duration.ofMillis(500);
    private static final int SETS_AT_ONCE = 1000;

    private final SetStore store;
    private final Residents residents;
    private final Authority authority;
    private final Membership membership;
    private final Shards shards;
    private final Partitions partitions;
    private final Set<SetKey> underWay = ConcurrentHashMap.newKeySet();

    Reaper(SetStore store, Residents residents, Authority authority, Membership membership, Shards shards) {
        this.store = store;
        this.residents = residents;
        this.authority = authority;
        this.membership = membership;
        this.shards = shards;
        partitions = new Partitions(shards);
    }

    /** Gives what stops it. */
    Runnable start() {
        ScheduledExecutorService timer = Threads.timer("reaper");
        Threads.repeat(timer, TICK, this::reapElements);
        Threads.repeat(timer, TICK, this::reapSets);
        Threads.repeat(timer, TICK, this::findOrphans);
        return timer::shutdownNow;
    }

    private Stream<Resident> owned() {
        return residents.all().stream().filter(authority::vouchesFor);
    }

    private void reapElements() {
        owned().filter(Reaper::hasExpiredElements)
                .filter(resident -> !isBeingRestored(resident))
                .forEach(resident -> {
                    SetSettings settings = resident.copy.settings();
                    reap(resident.key, () -> {
                        if (resident.key.isPartition() && !settings.keptWhenEmpty()) {
                            var _ = partitions.dropIfEmpty(Layout.setOf(resident.key), settings);
                        }
                    });
                });
    }

    /** These need not be loaded or even placed, so one node looks after them all. */
    private void reapSets() {
        if (membership
                .view()
                .node(store.nodeId())
                .filter(View.Node::coordinator)
                .isPresent()) {
            store.catalog().expired(System.currentTimeMillis(), SETS_AT_ONCE).forEach(set -> reap(set.key(), () -> {}));
        }
    }

    /** The node that deleted their set may have died before it told them. */
    private void findOrphans() {
        List<Resident> held =
                owned().filter(resident -> resident.key.isPartition()).toList();
        for (List<Resident> some :
                held.stream().gather(Gatherers.windowFixed(SETS_AT_ONCE)).toList()) {
            Set<Long> existing = store.catalog()
                    .existing(some.stream().map(resident -> resident.copy.id()).toList());
            some.stream()
                    .filter(resident -> !existing.contains(resident.copy.id()))
                    .forEach(Resident::markSuspect);
        }
    }

    private void reap(SetKey key, Runnable afterwards) {
        if (underWay.add(key)) {
            var _ = steps(key).whenComplete((_, _) -> underWay.remove(key)).thenRun(afterwards);
        }
    }

    /** Each waits its turn behind the writes that have come meanwhile. */
    private CompletableFuture<Void> steps(SetKey key) {
        return shards.write(key, new Write.Reap()).thenCompose(more -> more ? steps(key) : CompletableFuture.allOf());
    }

    private static boolean hasExpiredElements(Resident resident) {
        try (ReadView view = resident.copy.view()) {
            return view != null && view.stored().nextExpiry() <= view.now();
        }
    }

    /** A restore is verified by the digest of all that it was sent. */
    private boolean isBeingRestored(Resident resident) {
        return resident.key.isStaged()
                || (resident.key.isPartition()
                        && store.catalog().isStaged(resident.copy.settings().partitioning()));
    }
}
