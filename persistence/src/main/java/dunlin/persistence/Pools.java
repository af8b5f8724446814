package dunlin.persistence;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The threads of a node, apart from those of Netty and Pekko. Work that needs a core has a pool of fixed size. Work that
 * mostly waits runs on {@link #background}, which grows as needed. Any thread may call.
 */
public final class Pools implements AutoCloseable {
    public static final int CORES = Runtime.getRuntime().availableProcessors();

    public static final int SEARCH_THREADS = 4 * CORES;
    public static final int PEER_THREADS = CORES + 1;

    private static final Logger LOG = LoggerFactory.getLogger(Pools.class);

    private final ExecutorService peer = Executors.newFixedThreadPool(PEER_THREADS, threads("peer"));
    private final ExecutorService search = Executors.newFixedThreadPool(SEARCH_THREADS, threads("search"));
    private final ExecutorService linker = Executors.newFixedThreadPool(CORES, threads("linker"));
    private final ExecutorService background = Executors.newCachedThreadPool(threads("background"));
    private final ExecutorService replies = Executors.newThreadPerTaskExecutor(Thread.ofVirtual()
            .name("dunlin-reply")
            .uncaughtExceptionHandler((_, failure) -> report(failure))
            .factory());
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(threads("timer"));

    /** Handles the messages of other nodes. Its tasks must not block. */
    public Executor peer() {
        return peer;
    }

    /** Reads that may be slow. It has more threads than cores, so that a long scan does not hold up the rest. */
    public Executor search() {
        return search;
    }

    /** Gives each large reply a virtual thread, which costs next to nothing while it waits for its client. */
    public Executor replies() {
        return replies;
    }

    /** The background steps of indexes. */
    public Executor linker() {
        return linker;
    }

    /** Starts each task at once. It is for tasks that may block, and of which there are few. */
    public Executor background() {
        return background;
    }

    /** Runs no more than this many of its tasks in the background at once, and starts them in order. */
    public Executor atMost(int tasks) {
        return new Limited(tasks);
    }

    /** Runs a task in the background at every tick from the next one on, until it is stopped. */
    public Chore every(Duration tick, Runnable task) {
        return new Chore(tick, task, timer, background);
    }

    /** The same for a task that visits every set, which runs less often when there are thousands. */
    public Chore sweep(Duration tick, Runnable task) {
        return every(tick, new Sweep(task));
    }

    /** Refuses new tasks, and ends the chores. Tasks that were accepted still run. */
    @Override
    public void close() {
        timer.shutdownNow();
        List.of(peer, search, linker, background, replies).forEach(ExecutorService::shutdown);
    }

    private static ThreadFactory threads(String name) {
        return Thread.ofPlatform()
                .name("dunlin-" + name + "-", 1)
                .daemon()
                .uncaughtExceptionHandler((_, failure) -> report(failure))
                .factory();
    }

    private static void report(Throwable failure) {
        try {
            LOG.error("A task on {} failed", Thread.currentThread().getName(), failure);
        } catch (OutOfMemoryError _) {
            // The worker must go on, or its place would be lost. If the heap stays full, the node exits and says so.
        }
    }

    private final class Limited implements Executor {
        private final Queue<Runnable> waiting = new ArrayDeque<>();
        private int free;

        Limited(int tasks) {
            free = tasks;
        }

        @Override
        public synchronized void execute(Runnable task) {
            if (background.isShutdown()) {
                throw new RejectedExecutionException("the node has stopped");
            }
            if (free > 0) {
                background.execute(this::work);
                free--;
            }
            waiting.add(task);
        }

        private void work() {
            for (Runnable task; (task = next()) != null; ) {
                try {
                    task.run();
                } catch (RuntimeException | Error e) {
                    report(e);
                }
            }
        }

        private synchronized @Nullable Runnable next() {
            if (waiting.isEmpty()) {
                free++;
            }
            return waiting.poll();
        }
    }
}
