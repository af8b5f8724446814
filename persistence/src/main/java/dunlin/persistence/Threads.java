package dunlin.persistence;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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

    private static ThreadFactory factory(String name) {
        return Thread.ofPlatform()
                .name("dunlin-" + name + "-", 1)
                .daemon()
                .uncaughtExceptionHandler((thread, e) -> LOG.error("A task on {} failed", thread.getName(), e))
                .factory();
    }
}
