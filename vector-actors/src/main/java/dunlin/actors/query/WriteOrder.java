package dunlin.actors.query;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.call.RecallToken;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Addressing;
import dunlin.actors.catalog.Layouts;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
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
 * Keeps this node's writes to a set in order, whether they go to its own shard or to partitions. They are sent without
 * waiting for each other, with one {@link RecallToken}, as long as all take the same way. One that comes back misrouted
 * recalls the others. Once all have ended, the {@link Remainder} of each is sent again, oldest first. Any thread may call.
 */
public final class WriteOrder {
    private final Map<SetKey, Line> lines = new ConcurrentHashMap<>();
    private final Layouts layouts;
    private final Partitions partitions;
    private final Shards shards;
    private final Retry firstTry;

    /** What is left of a write or a transaction. */
    private record Job(long number, List<Remainder<?>> calls, Retry retry) {}

    /**
     * The first calls of a job, which can be sent together.
     *
     * @param goesAlone whether the lanes that it takes would not keep it in order with other steps
     */
    private record Step(Job job, int length, @Nullable SetSettings layout, boolean goesAlone, RecallToken token) {
        static Step of(Job job, @Nullable SetSettings layout, RecallToken token) {
            List<Remainder<?>> calls = job.calls();
            boolean forHead = Addressing.isForHead(calls.getFirst().operation());
            int length = layout == null ? calls.size() : 1;
            while (length < calls.size()
                    && Addressing.isForHead(calls.get(length).operation()) == forHead
                    && !Partitions.mustPrepare(calls.get(length).operation())) {
                length++;
            }
            boolean goesAlone = layout != null
                    && (length < calls.size()
                            || forHead
                            || Partitions.mustPrepare(calls.getFirst().operation()));
            return new Step(job, length, layout, goesAlone, token);
        }

        boolean mayFollow(Step ahead) {
            return !goesAlone && !ahead.goesAlone && Objects.equals(layout, ahead.layout) && token.recalled() == null;
        }
    }

    /** It exists while a key has jobs, and is touched only inside the map's compute. */
    private static final class Line {
        final Queue<Job> waiting = new PriorityQueue<>(1, Comparator.comparingLong(Job::number));
        long jobs;
        int sent;

        /** Whether a thread is sending what may go. */
        boolean attended;

        /** The step that was sent last. */
        @Nullable
        Step last;

        @Nullable
        Step take(@Nullable SetSettings layout) {
            if (waiting.isEmpty()) {
                return null;
            }
            Step ahead = sent == 0 ? null : last;
            Step step = Step.of(waiting.element(), layout, ahead == null ? new RecallToken() : ahead.token());
            if (ahead != null && !step.mayFollow(ahead)) {
                return null;
            }
            waiting.remove();
            sent++;
            last = step;
            return step;
        }
    }

    public WriteOrder(Layouts layouts, Partitions partitions, Shards shards, Retry firstTry) {
        this.layouts = layouts;
        this.partitions = partitions;
        this.shards = shards;
        this.firstTry = firstTry;
    }

    public void submit(SetKey key, List<Call<?>> calls) {
        List<Remainder<?>> whole = new ArrayList<>(calls.size());
        calls.forEach(call -> whole.add(new Remainder<>(call)));
        change(key, line -> line.waiting.add(new Job(line.jobs++, whole, firstTry)));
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
        List<CompletableFuture<?>> results = start(key, step);
        var _ = (results.size() == 1 ? results.getFirst() : Futures.all(results))
                .whenComplete((_, _) -> end(key, step, results));
    }

    private List<CompletableFuture<?>> start(SetKey key, Step step) {
        List<Remainder<?>> calls = step.job().calls().subList(0, step.length());
        SetSettings layout = step.layout();
        try {
            if (layout != null && !Addressing.isForHead(calls.getFirst().operation())) {
                return partitions.transact(key, layout, calls, step.token());
            }
            List<Call<?>> attempts = calls.stream()
                    .<Call<?>>map(call -> new Call<>(call.operation(), step.token()))
                    .toList();
            shards.write(key, attempts);
            return attempts.stream().<CompletableFuture<?>>map(Call::result).toList();
        } catch (RuntimeException | OutOfMemoryError e) {
            return Collections.nCopies(calls.size(), CompletableFuture.failedFuture(Refusals.of(e)));
        }
    }

    private void end(SetKey key, Step step, List<CompletableFuture<?>> results) {
        Job job = step.job();
        List<Remainder<?>> rest = new ArrayList<>();
        Misrouted misrouted = null;
        for (int i = 0; i < job.calls().size(); i++) {
            Object outcome = i < results.size() ? outcomeOf(results.get(i)) : null;
            if (outcome instanceof Misrouted answer) {
                misrouted = answer;
            }
            if (outcome == null || outcome instanceof Misrouted) {
                rest.add(job.calls().get(i));
            } else {
                job.calls().get(i).finish(outcome);
            }
        }
        if (misrouted == null) {
            resume(key, new Job(job.number(), rest, firstTry));
            return;
        }
        var _ = layouts.correct(key, misrouted, job.retry()).whenComplete((_, tooOften) -> {
            if (tooOften != null) {
                rest.forEach(call -> call.finish(Refusals.of(tooOften)));
                rest.clear();
            }
            resume(key, new Job(job.number(), rest, job.retry().failed()));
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
