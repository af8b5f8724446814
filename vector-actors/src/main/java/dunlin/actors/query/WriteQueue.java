package dunlin.actors.query;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dunlin.actors.call.Call;
import dunlin.actors.call.Lanes;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.call.Weight;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.catalog.Trail;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.Pace;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The one place that keeps a node's writes in order. Those to a set gather here, across connections, while the batch before
 * is under way, so nothing further on can reorder them. What comes back under an old epoch goes first in the next batch.
 * An alias has a lane of its own, and its writes stay in it on their way to its set. Any thread may call.
 */
public record WriteQueue(
        SetCatalog catalog, PartitionWrites partitions, Shards shards, Retry firstTry, Lanes<Job> lanes) {
    /** What is left of a write or a transaction, and why it came back if it did. */
    public record Job(
            List<Remainder<?>> calls,
            Weight weight,
            Confinement confinement,
            Trail trail,
            Retry retry,
            @Nullable Misrouted misrouted) {
        void refuse(Refusal refusal) {
            calls.forEach(call -> call.finish(refusal));
        }
    }

    /** Queues a write or a transaction behind all that this node has queued for the set. */
    public void submit(ShardKey head, Request request, Confinement confinement) {
        List<Remainder<?>> calls =
                request.calls().stream().<Remainder<?>>map(Remainder::new).toList();
        if (lanes.add(head, new Job(calls, request.weight(), confinement, Trail.from(head), firstTry, null))) {
            sendNext(head);
        }
    }

    /** Refuses the writes to a set that have not been sent. */
    public void refuseWaiting(ShardKey head, Refusal refusal) {
        lanes.removeWaiting(head).forEach(job -> job.refuse(refusal));
    }

    /** It loops over batches that end at once, which would otherwise deepen the stack. */
    private void sendNext(ShardKey head) {
        CompletableFuture<Boolean> more;
        do {
            Trail trail = lanes.peek(head).map(Job::trail).orElseGet(() -> Trail.from(head));
            Descriptor expected = catalog.resolve(trail.head());
            List<Job> batch = lanes.take(
                    head, pace(expected), Job::weight, job -> !job.trail.equals(trail) || goesAlone(expected, job));
            if (batch.isEmpty()) {
                return;
            }
            // The job that was first may have been refused since.
            Descriptor set = batch.getFirst().trail.equals(trail)
                    ? expected
                    : catalog.resolve(batch.getFirst().trail.head());
            FaultPoint.BEFORE_SEND.reach(head);
            var first = completedFuture(batch.getFirst().calls.getFirst())
                    .thenCompose(call -> partitions.prepare(set, call));
            var ended = first.handle((_, _) -> send(set, batch, first)).thenCompose(Futures::results);
            more = ended.thenCompose(jobs -> whenDue(set, jobs)).handle((rest, failure) -> {
                if (failure != null) {
                    Refusal refusal = Refusals.of(failure);
                    batch.forEach(job -> job.refuse(refusal));
                }
                return lanes.done(head, failure == null ? rest : List.of());
            });
        } while (more.getNow(false));
        var _ = more.thenAccept(isMore -> {
            if (isMore) {
                sendNext(head);
            }
        });
    }

    /** Gives what is left of a batch, once that is due to be sent again. */
    private CompletableFuture<List<Job>> whenDue(Descriptor set, List<Job> jobs) {
        List<Job> rest = jobs.stream().filter(job -> !job.calls.isEmpty()).toList();
        for (Job job : rest) {
            if (job.misrouted != null) {
                return catalog.correct(set.head(), job.misrouted, job.retry).thenApply(next -> onward(rest, next));
            }
        }
        return completedFuture(rest);
    }

    /** Refuses the jobs that an alias has sent where their keys may not go, and gives the others. */
    private static List<Job> onward(List<Job> jobs, Retry retry) {
        List<Job> onward = new ArrayList<>();
        for (Job job : jobs) {
            try {
                Trail trail = job.misrouted == null ? job.trail : job.trail.after(job.misrouted, job.confinement);
                onward.add(new Job(job.calls, job.weight, job.confinement, trail, retry, null));
            } catch (Refusal refusal) {
                job.refuse(refusal);
            }
        }
        return onward;
    }

    /** Sends each shard its shares of the jobs in one request. */
    private List<CompletableFuture<Job>> send(Descriptor set, List<Job> batch, CompletableFuture<Operation<?>> first) {
        Map<ShardKey, List<List<Call<?>>>> shares = new HashMap<>();
        List<CompletableFuture<Job>> endings = new ArrayList<>();
        for (Job job : batch) {
            Splitter splitter = new Splitter(set, job.calls.getFirst().scope(), job.confinement.elements());
            List<Remainder<?>> step = job.calls.subList(0, stepLength(set, job.calls));
            CompletableFuture<Operation<?>> ready =
                    endings.isEmpty() ? first : completedFuture(step.getFirst().operation());
            List<CompletableFuture<?>> results = partitions.split(splitter, step, ready);
            splitter.shares.forEach((shard, calls) ->
                    shares.computeIfAbsent(shard, _ -> new ArrayList<>()).add(calls));
            endings.add(Futures.all(results).handle((_, _) -> finish(job, results)));
        }
        Trail trail = batch.getFirst().trail;
        if (trail.expectsSet() && shares.containsKey(set.head())) {
            shares.get(set.head()).addFirst(List.of(new Call<>(new Write.Require())));
        }
        shares.forEach((shard, transactions) -> {
            Request request = Request.of(transactions);
            var _ = request.ended.exceptionally(unreachable -> {
                refuseWaiting(trail.origin(), Refusals.of(unreachable));
                return null;
            });
            shards.write(shard, request);
        });
        return endings;
    }

    /** Hands over the results of a job's first calls. */
    private Job finish(Job job, List<CompletableFuture<?>> results) {
        List<Remainder<?>> rest = new ArrayList<>();
        Misrouted misrouted = null;
        for (int i = 0; i < results.size(); i++) {
            Object outcome = Call.valueOf(results.get(i));
            if (outcome instanceof Misrouted answer) {
                misrouted = answer;
                rest.add(job.calls.get(i));
            } else {
                job.calls.get(i).finish(outcome);
            }
        }
        rest.addAll(job.calls.subList(results.size(), job.calls.size()));
        return new Job(
                rest, job.weight, job.confinement, job.trail, misrouted == null ? firstTry : job.retry, misrouted);
    }

    /** Each partition gets about an equal share of a batch. */
    private int pace(Descriptor set) {
        return Math.min(Pace.FULL, set.shards().stream().mapToInt(shards::pace).sum());
    }

    /** The head and the partitions commit apart, so what concerns the head of a partitioned set has a batch to itself. */
    private static boolean goesAlone(Descriptor set, Job job) {
        Operation<?> first = job.calls.getFirst().operation();
        return job.weight.drops()
                || stepLength(set, job.calls) < job.calls.size()
                || (set.isSplit()
                        && (set.leavesToHead(first)
                                || PartitionWrites.mustPrepare(
                                        set, first, job.calls.getFirst().within())));
    }

    /** How many of a transaction's calls can be sent together. For a plain set that is all of them. */
    private static int stepLength(Descriptor set, List<Remainder<?>> calls) {
        boolean toHead = set.leavesToHead(calls.getFirst().operation());
        int length = 1;
        while (length < calls.size()
                && set.leavesToHead(calls.get(length).operation()) == toHead
                && !PartitionWrites.mustPrepare(
                        set, calls.get(length).operation(), calls.get(length).within())) {
            length++;
        }
        return length;
    }
}
