package dunlin.actors;

import dunlin.persistence.SetStore;
import dunlin.persistence.Threads;
import dunlin.persistence.jdbc.Database;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The node's periodic work: checkpoints, memory, and requests that are stuck. */
final class Housekeeper {
    private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);
    private static final long TICK_MILLIS = 500;
    private static final long IDLE_MILLIS = 2000;

    private final SetStore store;
    private final Residents residents;
    private final Batcher batcher;

    /** Two, because unloading a set can take a while and stuck requests should not wait for it. */
    private final List<ScheduledExecutorService> timers = List.of(Threads.timer("watch"), Threads.timer("trim"));

    Housekeeper(SetStore store, Residents residents, Batcher batcher) {
        this.store = store;
        this.residents = residents;
        this.batcher = batcher;
    }

    void start() {
        repeat(timers.getFirst(), this::watch);
        repeat(timers.getLast(), residents::trim);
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
            if (resident.suspect) {
                // Any turn of its entity compares it with the database.
                batcher.submit(resident.key, Request.of(List.of()));
            }
            resident.copy.checkpointIfDue(resident.millisSinceWrite() > IDLE_MILLIS);
            resident.copy.countCaches();
        }
    }

    private static void repeat(ScheduledExecutorService timer, Runnable task) {
        Runnable guarded = () -> {
            try {
                task.run();
            } catch (RuntimeException | OutOfMemoryError e) {
                LOG.error("Housekeeping failed, and goes on", e);
            }
        };
        var _ = timer.scheduleWithFixedDelay(guarded, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }
}
