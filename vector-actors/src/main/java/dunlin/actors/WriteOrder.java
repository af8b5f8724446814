package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this node's writes to a key in order, whether they go to its entity or to partitions. They are sent without
 * waiting for each other, as long as all take the same way. One that comes back misrouted closes the line until all that
 * were sent have ended, and is then the first again. Any thread may call.
 */
final class WriteOrder {
    private final Map<SetKey, Line> lines = new ConcurrentHashMap<>();
    private final Layouts layouts;
    private final Partitions partitions;
    private final Batcher batcher;

    /** What is left of a write or a transaction. */
    private record Job(long number, List<Call<?>> calls, int retries) {}

    /** The first calls of a job, which can be sent together. */
    private record Step(Job job, int length, @Nullable SetSettings layout) {
        static Step of(Job job, @Nullable SetSettings layout) {
            List<Call<?>> calls = job.calls();
            boolean forHead = Addressing.isForHead(calls.getFirst().operation());
            int length = layout == null ? calls.size() : 1;
            while (length < calls.size()
                    && Addressing.isForHead(calls.get(length).operation()) == forHead
                    && !Partitions.mustPrepare(calls.get(length).operation())) {
                length++;
            }
            return new Step(job, length, layout);
        }

        Operation<?> first() {
            return job.calls().getFirst().operation();
        }

        /** Whether the lanes that it takes would not keep it in order with other steps. */
        boolean goesAlone() {
            return layout != null
                    && (length < job.calls().size()
                            || Addressing.isForHead(first())
                            || Partitions.mustPrepare(first()));
        }
    }

    /** It exists while a key has jobs, and is touched only inside the map's compute. */
    private static final class Line {
        final Queue<Job> waiting = new PriorityQueue<>(1, Comparator.comparingLong(Job::number));
        long jobs;
        int sent;
        boolean closed;

        /** Whether a thread is sending what may go. */
        boolean attended;

        /** That of the steps which have been sent. */
        @Nullable
        SetSettings layout;

        @Nullable
        Step take(@Nullable SetSettings current) {
            if (waiting.isEmpty()) {
                return null;
            }
            Step step = Step.of(waiting.element(), current);
            if (sent > 0 && (closed || step.goesAlone() || !Objects.equals(current, layout))) {
                return null;
            }
            waiting.remove();
            sent++;
            closed = step.goesAlone();
            layout = current;
            return step;
        }
    }

    WriteOrder(Layouts layouts, Partitions partitions, Batcher batcher) {
        this.layouts = layouts;
        this.partitions = partitions;
        this.batcher = batcher;
    }

    void submit(SetKey key, List<Call<?>> calls) {
        change(key, line -> line.waiting.add(new Job(line.jobs++, calls, 0)));
    }

    /** Then sends what may go, unless another thread is at it. */
    private void change(SetKey key, Consumer<Line> change) {
        for (Step step = next(key, change, false); step != null; step = next(key, _ -> {}, true)) {
            send(key, step);
        }
    }

    private @Nullable Step next(SetKey key, Consumer<Line> change, boolean attending) {
        @Nullable Step[] next = {null};
        lines.compute(key, (_, existing) -> {
            Line line = existing == null ? new Line() : existing;
            change.accept(line);
            if (attending || !line.attended) {
                next[0] = line.take(layouts.of(key));
                line.attended = next[0] != null;
            }
            return line.attended || line.sent > 0 ? line : null;
        });
        return next[0];
    }

    private void send(SetKey key, Step step) {
        FaultPoint.BEFORE_SEND.reach(key);
        List<Call<?>> calls = step.job().calls().subList(0, step.length());
        List<CompletableFuture<?>> results = start(
                key, step, calls.stream().<Operation<?>>map(Call::operation).toList());
        var _ = (results.size() == 1 ? results.getFirst() : Futures.all(results))
                .whenComplete((_, _) -> end(key, step, results));
    }

    private List<CompletableFuture<?>> start(SetKey key, Step step, List<Operation<?>> operations) {
        SetSettings layout = step.layout();
        try {
            if (layout != null && !Addressing.isForHead(step.first())) {
                return partitions.transact(key, layout, operations);
            }
            List<Call<?>> attempts = operations.stream().<Call<?>>map(Call::new).toList();
            batcher.submit(key, Request.of(attempts));
            return attempts.stream().<CompletableFuture<?>>map(Call::result).toList();
        } catch (RuntimeException | OutOfMemoryError e) {
            return Collections.nCopies(operations.size(), CompletableFuture.failedFuture(Refusals.of(e)));
        }
    }

    private void end(SetKey key, Step step, List<CompletableFuture<?>> results) {
        Job job = step.job();
        List<Call<?>> rest = new ArrayList<>();
        Misrouted misrouted = null;
        for (int i = 0; i < job.calls().size(); i++) {
            Object outcome = i < results.size() ? outcomeOf(results.get(i)) : null;
            if (outcome instanceof Misrouted answer) {
                misrouted = answer;
            }
            if (outcome == null || outcome instanceof Misrouted) {
                rest.add(job.calls().get(i));
            } else {
                new Call.Outcome(job.calls().get(i), outcome).deliver();
            }
        }
        if (misrouted == null) {
            resume(key, new Job(job.number(), rest, 0));
            return;
        }
        change(key, line -> line.closed = true);
        var _ = layouts.correct(key, misrouted, job.retries()).whenComplete((_, tooOften) -> {
            if (tooOften != null) {
                Request.of(rest).fail(Refusals.of(tooOften));
                rest.clear();
            }
            resume(key, new Job(job.number(), rest, job.retries() + 1));
        });
    }

    private void resume(SetKey key, Job rest) {
        change(key, line -> {
            line.sent--;
            if (!rest.calls().isEmpty()) {
                line.waiting.add(rest);
            }
        });
    }

    private static Object outcomeOf(CompletableFuture<?> done) {
        return done.isCompletedExceptionally() ? done.exceptionNow() : requireNonNull(done.join());
    }
}
