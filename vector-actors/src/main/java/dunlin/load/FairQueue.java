package dunlin.load;

import static java.util.Objects.requireNonNull;

import dunlin.service.Refusal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares the threads for slow reads among clients, by weighted fair queueing. Each client has a line of its own, and the
 * next task is the one that would end first if all clients with work were served at the same rate. So a small read passes
 * the large ones of other clients, and a client gains nothing by sending more. Any thread may call.
 *
 * <p>Half of the threads are only for clients that have nothing running, so a few long scans hold up nobody else.
 */
public final class FairQueue {
    /** A client that has probably gone waits as if its task were this many times as large. */
    private static final int HUNG_UP_HANDICAP = 64;

    private final Executor executor;
    private final int threads;
    private final int mostRequests;
    private final LongAdder refusals = new LongAdder();

    /** Of the clients that have tasks waiting or running. */
    private final Map<Long, Line> lines = new HashMap<>();

    private int running;
    private int requests;

    /** The work that a client has got so far, if it has had some waiting all along. */
    private long served;

    private record Task(RequestScope scope, long cost, Runnable work, CompletableFuture<?> result) {
        long endIfStartedAt(long start) {
            return start + cost * (scope.isHungUp() ? HUNG_UP_HANDICAP : 1);
        }
    }

    private static final class Line {
        final Deque<Task> waiting = new ArrayDeque<>();
        int running;

        /** Where its next task starts, on the scale of {@link FairQueue#served}. */
        long start;
    }

    /**
     * @param threads how many tasks the executor runs at once
     * @param mostRequests how many may wait, each with any number of tasks. A client with none waiting may always add one
     */
    public FairQueue(Executor executor, int threads, int mostRequests) {
        this.executor = executor;
        this.threads = threads;
        this.mostRequests = mostRequests;
    }

    /** The requests that have tasks waiting. */
    public synchronized int waiting() {
        return requests;
    }

    /** The tasks that were refused because too many were waiting, since the node started. */
    public long refusals() {
        return refusals.sum();
    }

    /**
     * Runs a task in its turn. It fails with a {@link Refusal}, and does not run, if the queue is full or the scope stops
     * first.
     *
     * @param cost an estimate, in components of vectors
     */
    <T> CompletableFuture<T> run(RequestScope scope, long cost, Supplier<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        if (add(new Task(scope, cost, () -> result.complete(work.get()), result))) {
            startTasks();
        } else {
            refusals.increment();
            result.completeExceptionally(
                    new Refusal(Refusal.Kind.UNAVAILABLE, null, "too many slow reads are waiting; try again"));
        }
        return result;
    }

    private synchronized boolean add(Task task) {
        Line line = lines.computeIfAbsent(task.scope().client(), _ -> new Line());
        if (line.waiting.isEmpty()) {
            line.start = Math.max(line.start, served);
            requests++;
        } else if (!line.waiting.getLast().scope().equals(task.scope())) {
            if (requests >= mostRequests) {
                return false;
            }
            requests++;
        }
        line.waiting.add(task);
        return true;
    }

    private void startTasks() {
        for (Task task; (task = next()) != null; ) {
            Task started = task;
            try {
                executor.execute(() -> work(started));
            } catch (RuntimeException | Error e) {
                ended(started);
                started.result().completeExceptionally(e);
            }
        }
    }

    private void work(Task task) {
        try {
            task.scope().startRead();
            task.work().run();
        } catch (RuntimeException | Error e) {
            task.result().completeExceptionally(e);
        } finally {
            ended(task);
            startTasks();
        }
    }

    private synchronized @Nullable Task next() {
        Line best = running < threads ? firstToEnd() : null;
        if (best == null) {
            return null;
        }
        Task task = best.waiting.remove();
        if (best.waiting.isEmpty() || !best.waiting.getFirst().scope().equals(task.scope())) {
            requests--;
        }
        long cost = task.scope().isStopped() ? 0 : task.cost();
        best.start += cost;
        served += cost / lines.size();
        best.running++;
        running++;
        return task;
    }

    private @Nullable Line firstToEnd() {
        Line best = null;
        long soonest = Long.MAX_VALUE;
        for (Line line : lines.values()) {
            Task task = line.waiting.peek();
            if (task != null && task.scope().isStopped()) {
                // It only has to be failed, which frees what it holds.
                return line;
            }
            if (task != null
                    && (line.running == 0 || 2 * running < threads)
                    && task.endIfStartedAt(line.start) < soonest) {
                best = line;
                soonest = task.endIfStartedAt(line.start);
            }
        }
        return best;
    }

    private synchronized void ended(Task task) {
        running--;
        Line line = requireNonNull(lines.get(task.scope().client()));
        line.running--;
        if (line.running == 0 && line.waiting.isEmpty()) {
            lines.remove(task.scope().client());
        }
    }
}
