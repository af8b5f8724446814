package dunlin.persistence;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Makes the node's background threads: named, daemon, and logging whatever they let escape. */
public final class Threads {
    private static final Logger LOG = LoggerFactory.getLogger(Threads.class);

    private Threads() {}

    public static ExecutorService pool(String name, int threads) {
        return Executors.newFixedThreadPool(threads, factory(name));
    }

    public static ScheduledExecutorService timer(String name) {
        return Executors.newSingleThreadScheduledExecutor(factory(name));
    }

    /** Runs a task again and again, with a pause after each run, whether that fails or not. */
    public static void repeat(ScheduledExecutorService timer, Duration pause, Runnable task) {
        Runnable guarded = () -> {
            try {
                task.run();
            } catch (RuntimeException | OutOfMemoryError e) {
                // The database's troubles are logged once, where they are noticed.
                LOG.atLevel(e instanceof StorageException || timer.isShutdown() ? Level.DEBUG : Level.ERROR)
                        .setCause(e)
                        .log(
                                "A task on {} failed, and will run again",
                                Thread.currentThread().getName());
            }
        };
        var _ = timer.scheduleWithFixedDelay(guarded, pause.toMillis(), pause.toMillis(), TimeUnit.MILLISECONDS);
    }

    private static ThreadFactory factory(String name) {
        return Thread.ofPlatform()
                .name("dunlin-" + name + "-", 1)
                .daemon()
                .uncaughtExceptionHandler((thread, e) -> LOG.error("A task on {} failed", thread.getName(), e))
                .factory();
    }
}
