package dunlin.actors;

import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.query.PartitionWrites;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.jdbc.Catalog;
import dunlin.service.Write;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/**
 * Has what expired removed, by events like any other. Reads do not depend on it: they leave such things out by the clock.
 * It also ends the seals that have lapsed.
 */
record Reaper(Catalog sets, Residents residents, Shards shards, PartitionWrites partitions, Set<ShardKey> underWay) {
    private static final int SETS_AT_ONCE = 1000;

    /** Expired sets need not be loaded or even placed, so the coordinator looks after them all. */
    void round(boolean isCoordinator) {
        List<Resident> owned =
                residents.all().stream().filter(Resident::isVouchedFor).toList();
        for (Resident resident : owned) {
            if (Descriptor.hasLapsedSeal(resident.copy.settings(), System.currentTimeMillis())
                    || (hasExpiredElements(resident) && !isBeingRestored(resident))) {
                reap(resident.key, () -> dropIfEmptied(resident.key, resident.copy.settings()));
            }
        }
        if (isCoordinator) {
            sets.expired(System.currentTimeMillis(), SETS_AT_ONCE).forEach(set -> reap(set.key(), () -> {}));
        }
        Stream<Resident> held = owned.stream().filter(resident -> resident.key.isPartition());
        held.gather(Gatherers.windowFixed(SETS_AT_ONCE)).forEach(this::findOrphans);
    }

    private void dropIfEmptied(ShardKey key, SetSettings settings) {
        if (key.isPartition() && !settings.keptWhenEmpty()) {
            var _ = partitions.dropIfEmpty(Descriptor.of(SetCatalog.headOf(key.set()), settings));
        }
    }

    /** The node that deleted the set of these partitions may have died before it told them. */
    private void findOrphans(List<Resident> held) {
        Set<Long> existing = sets.existing(held.stream().map(Resident::setId).toList());
        held.stream().filter(resident -> !existing.contains(resident.setId())).forEach(Resident::markSuspect);
    }

    private void reap(ShardKey key, Runnable afterwards) {
        if (underWay.add(key)) {
            var _ = steps(key).whenComplete((_, _) -> underWay.remove(key)).thenRun(afterwards);
        }
    }

    /** Each waits its turn behind the writes that have come meanwhile. */
    private CompletableFuture<Void> steps(ShardKey key) {
        return shards.write(key, new Write.Reap()).thenCompose(more -> more ? steps(key) : CompletableFuture.allOf());
    }

    private static boolean hasExpiredElements(Resident resident) {
        try (ReadView view = resident.copy.view()) {
            return view != null && view.stored().nextExpiry() <= view.now();
        }
    }

    /** A restore is verified by the digest of all that it was sent. */
    private boolean isBeingRestored(Resident resident) {
        Partitioning partitioning = resident.copy.settings().partitioning();
        return resident.key.isPartition() ? sets.isStaged(partitioning) : resident.key.isStaged();
    }
}
