package dunlin.migration.job;

import dunlin.actors.StartedNode;
import dunlin.actors.call.Clock;
import dunlin.actors.call.Refusals;
import dunlin.migration.saga.SagaRunner;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.Micros;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Job;
import dunlin.service.Confinement;
import dunlin.service.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorSystem;

/**
 * A node's part in rebuilding and copying sets. Any thread may call, on any node, and a future fails with a {@link Refusal}.
 * The caller checks the names that a client gives, and its confinement is applied here to the names that those lead to.
 */
public final class SetJobs implements AutoCloseable {
    /** Why a copy is refused or aborted, if its name has a set by then. */
    public static final String NAME_TAKEN = "the name is taken, and its set is not to be replaced";

    private static final Duration LOOK_INTERVAL = Duration.ofMillis(20);
    private static final int REQUESTS_AT_ONCE = 4;

    private final StartedNode node;
    private final ClusterTables tables;
    private final JobQueue queue;
    private final SagaRunner runner;
    private final Executor requests;

    /** The system must have the settings of migrations. */
    public SetJobs(ActorSystem<?> system, StartedNode node) {
        this.node = node;
        tables = node.store().tables();
        RoomCheck room = new RoomCheck(node);
        room.serveOn(node.membership().peers());
        queue = new JobQueue(node, room);
        runner = new SagaRunner(system, node, new JobSteps(node), JobQueue.CHANGED);
        requests = node.store().pools().atMost(REQUESTS_AT_ONCE);
    }

    public CompletableFuture<Job> rebuild(SetKey set, Reshaping change, Confinement confinement) {
        return submit("rebuilding a set", () -> queue.rebuild(resolve(set, confinement), change));
    }

    /** Without {@code asOf}, the copy has every write that was acknowledged before this call. */
    public CompletableFuture<Job> copy(
            SetKey from, SetKey to, boolean replace, Optional<Instant> asOf, Confinement confinement) {
        return submit("copying a set", () -> {
            SetKey source = resolve(from, confinement);
            SetKey target = resolve(node.names().checked("to", to), confinement);
            return asOf.map(time -> queue.copyPast(source, target, replace, Math.max(1, Micros.of(time)), confinement))
                    .orElseGet(() -> queue.copy(source, target, replace));
        });
    }

    public CompletableFuture<Optional<Job>> find(long id) {
        return query(() -> tables.jobs().find(id));
    }

    /** Newest first, from below an id. */
    public CompletableFuture<List<Job>> list(long below, boolean activeOnly, int limit) {
        return query(() -> tables.jobs().below(below, activeOnly, limit));
    }

    /** The job aborts soon after. It is refused once the cutover has begun. */
    public CompletableFuture<Job> cancel(long id) {
        return query(() -> {
            tables.jobs().log().cancel(id);
            Job job = tables.jobs().find(id).orElseThrow(SetJobs::noSuchJob);
            if (!job.cancelled() && !job.state().aborts()) {
                throw new Refusal(Refusal.Kind.STATE_CONFLICT, "id", "the job has reached its cutover");
            }
            SagaRunner.wake(node, JobQueue.CHANGED);
            return job;
        });
    }

    /** Completes once a job has switched or begun to abort. If this node cannot follow it, the outcome is unknown. */
    public CompletableFuture<Job> whenDecided(Job job) {
        CompletableFuture<Job> decided = new CompletableFuture<>();
        watch(job.id(), decided);
        return decided;
    }

    /** The sagas that run here, which is none unless this is the coordinator's node. */
    public int running() {
        return runner.running();
    }

    public static Refusal noSuchJob() {
        return new Refusal(Refusal.Kind.NOT_FOUND, "id", "there is no such job");
    }

    @Override
    public void close() {
        runner.close();
    }

    private void watch(long id, CompletableFuture<Job> decided) {
        var _ = Clock.SYSTEM.after(LOOK_INTERVAL).thenCompose(_ -> find(id)).whenComplete((found, failure) -> {
            if (failure != null || found.isEmpty()) {
                decided.completeExceptionally(
                        Refusals.outcomeUnknown("job " + id + " may still finish, but this node cannot follow it"));
            } else if (found.get().switched() || found.get().state().aborts()) {
                decided.complete(found.get());
            } else {
                watch(id, decided);
            }
        });
    }

    private SetKey resolve(SetKey name, Confinement confinement) {
        return tables.sets().resolve(name, confinement::follow);
    }

    private CompletableFuture<Job> submit(String feature, Supplier<Job> work) {
        return Refusals.translating(CompletableFuture.allOf()
                .thenRun(() -> node.membership().formatGate().require(ClusterFormat.V2, feature))
                .thenApplyAsync(_ -> work.get(), requests));
    }

    private <T> CompletableFuture<T> query(Supplier<T> work) {
        return Refusals.translating(tables.later(work));
    }
}
