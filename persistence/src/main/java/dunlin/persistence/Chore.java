package dunlin.persistence;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A task that runs at every tick, whether it fails or not, unless its last run is still under way. Any thread may call. */
public final class Chore {
    private static final Logger LOG = LoggerFactory.getLogger(Chore.class);
    private static final int MOST_WAIT_SECONDS = 5;

    private final Runnable task;
    private final ScheduledExecutorService timer;
    private final Executor threads;
    private final Future<?> ticks;

    /** Completes when the latest run has ended. */
    private volatile CompletableFuture<Boolean> running = CompletableFuture.completedFuture(true);

    private boolean hurried;
    private boolean stopped;

    Chore(Duration tick, Runnable task, ScheduledExecutorService timer, Executor threads) {
        this.task = task;
        this.timer = timer;
        this.threads = threads;
        ticks = timer.scheduleWithFixedDelay(this::start, tick.toNanos(), tick.toNanos(), TimeUnit.NANOSECONDS);
    }

    /** Has the next run start without waiting for a tick. */
    public synchronized void hurry() {
        hurried = true;
        start();
    }

    /** Starts no further run. */
    public synchronized void stop() {
        stopped = true;
        ticks.cancel(false);
    }

    /** Stops chores, and waits a few seconds at most for their last runs. */
    public static void stopAll(List<Chore> chores) {
        chores.forEach(Chore::stop);
        CompletableFuture.allOf(chores.stream().map(chore -> chore.running).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, MOST_WAIT_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    private synchronized void start() {
        try {
            if (!stopped && running.isDone()) {
                CompletableFuture<Boolean> next = new CompletableFuture<>();
                threads.execute(this::run);
                running = next;
                hurried = false;
            }
        } catch (RejectedExecutionException | OutOfMemoryError _) {
            // The next tick tries again. Anything that escaped from here, even from a log call, would end the ticks.
        }
    }

    private void run() {
        try {
            task.run();
        } catch (RuntimeException | Error e) {
            // The database's troubles are logged once, where they are noticed.
            LOG.atLevel(e instanceof StorageException || timer.isShutdown() ? Level.DEBUG : Level.ERROR)
                    .setCause(e)
                    .log("A periodic task failed, and will run again");
        } finally {
            ended();
        }
    }

    private synchronized void ended() {
        running.complete(true);
        if (hurried) {
            start();
        }
    }
}
