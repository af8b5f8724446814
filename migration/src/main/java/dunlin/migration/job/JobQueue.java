package dunlin.migration.job;

import dunlin.actors.StartedNode;
import dunlin.actors.Validator;
import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.SetCatalog;
import dunlin.migration.saga.SagaRunner;
import dunlin.persistence.Micros;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.jdbc.History;
import dunlin.persistence.jdbc.Job;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Queues jobs that stand a chance, from any node. Its methods block, and throw a {@link Refusal} that says why not. */
record JobQueue(StartedNode node, RoomCheck room) {
    static final Wire.Request CHANGED =
            Wire.Request.newBuilder().setJobsChanged(Values.NONE).build();

    private static final int MOST_ACTIVE = 1000;

    /** If its checkpoint takes longer, a copy starts from the one before, and has more to replay. */
    private static final Duration MOST_WAIT_FOR_CHECKPOINT = Duration.ofSeconds(20);

    Job rebuild(SetKey name, Reshaping change) {
        Catalog.Entry head = node.names().existing(name);
        SetInfo set = describe(name);
        SetSettings settings = change.applyTo(set.settings());
        new Validator(node.names().limits()).check(name, new Write.Stage(settings));
        room.require(name, settings.partitioning().count(), RoomCheck.Size.of(set, settings.index()));
        var order = new Job.Order(Job.Kind.REBUILD, name, head.id(), stageFor(name), true, Job.NOW, settings);
        return add(order, idsOf(tables().sets().shardsOf(head)), set.size());
    }

    Job copy(SetKey from, SetKey to, boolean replace) {
        Catalog.Entry head = node.names().existing(from);
        requireFree(to, replace);
        if (from.equals(to)) {
            throw Refusals.invalid("to", "source and destination objects are the same");
        }
        List<Catalog.Entry> shards = tables().sets().shardsOf(head);
        Futures.all(shards.stream().map(this::checkpoint).toList())
                .completeOnTimeout(null, MOST_WAIT_FOR_CHECKPOINT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        return copy(new Job.Order(Job.Kind.COPY, from, head.id(), stageFor(to), replace, Job.NOW, null), idsOf(shards));
    }

    /** @param asOf in {@link Micros} */
    Job copyPast(SetKey from, SetKey to, boolean replace, long asOf, Confinement confinement) {
        if (asOf > Micros.now()) {
            throw Refusals.invalid("asOf", "is in the future");
        }
        List<History.Tenure> tenures = tables().history().of(from).stream()
                .filter(each -> confinement.reaches(each.name()))
                .toList();
        History.Tenure tenure = tenures.stream()
                .filter(each -> each.covers(asOf))
                .findFirst()
                .orElseThrow(() -> outsideOf(tenures, from, asOf));
        requireFree(to, replace);
        return copy(
                new Job.Order(Job.Kind.COPY, from, Commit.NO_SET, stageFor(to), replace, asOf, null), tenure.shards());
    }

    private Job copy(Job.Order order, List<Long> shards) {
        RoomCheck.Size size = shards.stream()
                .flatMap(id -> node.store().checkpoints().newest(id).stream())
                .map(RoomCheck.Size::of)
                .reduce(new RoomCheck.Size(0, 0), RoomCheck.Size::plus);
        room.require(order.stage().set(), Math.max(1, shards.size()), size);
        return add(order, shards, size.memory() + size.files());
    }

    private Job add(Job.Order order, List<Long> shards, long total) {
        if (shards.isEmpty()) {
            throw StorageException.fenced();
        }
        if (tables().jobs().active().size() >= MOST_ACTIVE) {
            throw Refusals.unavailable("the cluster is at its limit of " + MOST_ACTIVE + " unfinished jobs; try again");
        }
        Job job = tables().jobs()
                .add(order, shards, total)
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.STATE_CONFLICT,
                        "set",
                        "the set is being rebuilt already; wait for that job, or cancel it"));
        SagaRunner.wake(node, CHANGED);
        return job;
    }

    /** Has the owner of a shard bring its checkpoint up to date, so that the copy has little to link. */
    private CompletableFuture<?> checkpoint(Catalog.Entry shard) {
        Wire.Request request = Wire.Request.newBuilder()
                .setCheckpoint(Values.encode(shard.key()))
                .build();
        return node.membership()
                .peers()
                .ask(node.ownerOf(shard.key().slot()).peer(), request)
                .exceptionally(_ -> Values.ELSEWHERE);
    }

    private Refusal outsideOf(List<History.Tenure> tenures, SetKey name, long asOf) {
        if (tenures.isEmpty()) {
            var _ = node.names().existing(name);
            return Refusals.invalid("asOf", "the set keeps no history; historySeconds turns that on");
        }
        long oldest = tenures.stream().mapToLong(History.Tenure::oldest).min().orElseThrow();
        if (asOf < oldest) {
            return Refusals.invalid("asOf", "is before the set's history, which starts at " + Micros.toInstant(oldest));
        }
        long ended = tenures.stream()
                .mapToLong(History.Tenure::ended)
                .filter(end -> end <= asOf)
                .max()
                .orElseThrow();
        return Refusals.invalid(
                "asOf", "is too late: the set that had this name lost it at " + Micros.toInstant(ended));
    }

    private void requireFree(SetKey name, boolean replace) {
        if (!replace && node.names().isTaken(name)) {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "to", SetJobs.NAME_TAKEN);
        }
    }

    private SetInfo describe(SetKey name) {
        return node.service().submit(name, new Read.Describe()).join().orElseThrow(StorageException::fenced);
    }

    private ClusterTables tables() {
        return node.store().tables();
    }

    private static ShardKey.Staged stageFor(SetKey name) {
        return SetCatalog.stagedFor(name, ThreadLocalRandom.current().nextInt(SetKey.MIN_RESTORE, SetKey.MAX_RESTORE));
    }

    private static List<Long> idsOf(List<Catalog.Entry> shards) {
        return shards.stream().map(Catalog.Entry::id).toList();
    }
}
