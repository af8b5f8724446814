package dunlin.actors;

import dunlin.actors.call.Refusals;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Eviction;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.routing.ReplicaLocations;
import dunlin.actors.shard.Batcher;
import dunlin.persistence.Threads;
import dunlin.persistence.jdbc.Database;
import dunlin.persistence.store.SetStore;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;

/** The node's periodic work: checkpoints, memory, and requests that are stuck. */
final class Housekeeper {
    private static final Duration TICK = Duration.ofMillis(500);
    private static final long IDLE_MILLIS = 2000;

    private final SetStore store;
    private final Residents residents;
    private final Batcher batcher;
    private final Authority authority;

    /** Two, because unloading a set can take a while and stuck requests should not wait for it. */
    private final List<ScheduledExecutorService> timers = List.of(Threads.timer("watch"), Threads.timer("trim"));

    Housekeeper(SetStore store, Residents residents, Batcher batcher, Authority authority) {
        this.store = store;
        this.residents = residents;
        this.batcher = batcher;
        this.authority = authority;
    }

    void start(Eviction eviction, ReplicaLocations replicas) {
        Threads.repeat(timers.getFirst(), TICK, this::watch);
        Threads.repeat(timers.getLast(), TICK, eviction::trim);
        Threads.repeat(timers.getLast(), TICK, replicas::forgetUnused);
    }

    void stop() {
        timers.forEach(ExecutorService::close);
    }

    private void watch() {
        if (store.isDatabaseAway()) {
            batcher.failWaiting(Refusals.of(Database.awayFailure()));
            return;
        }
        batcher.wakeStalled();
        for (Resident resident : residents.all()) {
            resident.copy.countCaches();
            if (!authority.vouchesFor(resident)) {
                continue;
            }
            if (resident.isSuspect()) {
                batcher.verify(resident.key);
            } else {
                resident.copy.checkpointIfDue(resident.millisSinceWrite() > IDLE_MILLIS);
            }
        }
    }
}
