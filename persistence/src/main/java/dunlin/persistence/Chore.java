package dunlin.persistence;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** A task that runs again and again, whether it fails or not. Its runs never overlap. Any thread may call. */
public final class Chore {
    private static final Logger LOG = LoggerFactory.getLogger(Chore.class);

    private static final int MOST_WAIT_SECONDS = 5;

    private final Duration pause;
    private final Runnable task;
    private final ScheduledExecutorService timer;
    private final Executor threads;

    /** Completes when the latest run has ended. */
    private volatile CompletableFuture<Void> running = CompletableFuture.allOf();

    /** Counts the runs, so that an alarm from before the latest one is ignored. */
    private long runs;

    private boolean hurried;
    private boolean stopped;

    Chore(Duration pause, Runnable task, ScheduledExecutorService timer, Executor threads) {
        this.pause = pause;
        this.task = task;
        this.timer = timer;
        this.threads = threads;
        setAlarm();
    }

    /** Has the next run start without its pause. */
    public synchronized void hurry() {
        if (running.isDone()) {
            start(runs);
        } else {
            hurried = true;
        }
    }

    /** Starts no further run. */
    public synchronized void stop() {
        stopped = true;
    }

    /** Stops chores, and waits a few seconds at most for their last runs. */
    public static void stopAll(List<Chore> chores) {
        chores.forEach(Chore::stop);
        CompletableFuture.allOf(chores.stream().map(chore -> chore.running).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, MOST_WAIT_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    private synchronized void start(long afterRun) {
        if (!stopped && runs == afterRun) {
            runs++;
            hurried = false;
            handOver(() -> {
                threads.execute(this::run);
                running = new CompletableFuture<>();
            });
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
        running.complete(null);
        if (hurried) {
            start(runs);
        } else {
            setAlarm();
        }
    }

    private synchronized void setAlarm() {
        long afterRun = runs;
        handOver(() -> {
            var _ = timer.schedule(() -> start(afterRun), pause.toNanos(), TimeUnit.NANOSECONDS);
        });
    }

    private void handOver(Runnable toPool) {
        try {
            toPool.run();
        } catch (RejectedExecutionException _) {
            stopped = true;
        }
    }
}
