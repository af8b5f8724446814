package dunlin.migration.job;

import static dunlin.migration.saga.Steps.abort;
import static dunlin.migration.saga.Steps.enter;

import dunlin.actors.StartedNode;
import dunlin.actors.call.Refusals;
import dunlin.diskann.memory.NoRoomException;
import dunlin.migration.saga.Steps;
import dunlin.migration.saga.Throttle;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Job;
import dunlin.persistence.jdbc.SagaEvent;
import dunlin.persistence.jdbc.SagaLog;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a job through the steps of its {@link Builder}. The loss of a node only delays it, since all its state is in the database. */
final class JobSteps implements Steps {
    private static final Logger LOG = LoggerFactory.getLogger(JobSteps.class);
    private static final Set<Refusal.Kind> PASSING = EnumSet.of(Refusal.Kind.UNAVAILABLE, Refusal.Kind.OUTCOME_UNKNOWN);

    private final StartedNode node;
    private final ClusterTables tables;

    /** All jobs share the rate, since they all run on this node. */
    private final Throttle throttle = new Throttle();

    JobSteps(StartedNode node) {
        this.node = node;
        tables = node.store().tables();
    }

    /** Whether a long attempt should end, because the job is cancelled or is no longer this node's to run. */
    static boolean isCalledOff(StartedNode node, Job job) {
        return !node.membership().isCoordinator()
                || node.store()
                        .tables()
                        .jobs()
                        .find(job.id())
                        .filter(now -> !now.cancelled() && now.state() == job.state())
                        .isEmpty();
    }

    @Override
    public SagaLog log() {
        return tables.jobs().log();
    }

    /** Each kind has its own limit, so that a short copy does not wait for long rebuilds. */
    @Override
    public List<Long> due(LongPredicate isRunning) {
        List<Job> active = tables.jobs().active();
        if (active.isEmpty()) {
            return List.of();
        }
        Controls.Settings settings = tables.controls().settings();
        throttle.setRate(settings.transferRate());
        Predicate<Job> hasBegun = job -> job.state() != SagaState.QUEUED || job.cancelled() || isRunning.test(job.id());
        List<Job> running = active.stream().filter(hasBegun).collect(Collectors.toCollection(ArrayList::new));
        for (Job job : active.stream().filter(hasBegun.negate()).toList()) {
            if (running.stream()
                            .filter(other -> other.order().kind() == job.order().kind())
                            .count()
                    < settings.maxTransfers()) {
                running.add(job);
            }
        }
        return running.stream().map(Job::id).toList();
    }

    @Override
    public Optional<SagaEvent> attempt(long id, SagaEvent current) {
        Job job = tables.jobs().find(id).orElseThrow(StorageException::fenced);
        if (job.state() != current.state()) {
            // Another saga is ahead. The journal refuses this event, and this saga then recovers.
            return Optional.of(current);
        } else if (job.switched() && job.state() == SagaState.CUTTING_OVER) {
            return enter(SagaState.CLEANING_UP);
        } else if (job.cancelled() && job.state().canBeCancelled()) {
            return abort("it was cancelled");
        }
        try {
            return step(job);
        } catch (CompletionException | Refusal | StorageException | NoRoomException e) {
            Refusal refusal = Refusals.of(e);
            if (!PASSING.contains(refusal.kind()) && job.state().compareTo(SagaState.CLEANING_UP) < 0) {
                return abort(refusal.reason());
            }
            if (job.state() == SagaState.CUTTING_OVER) {
                return enter(SagaState.CATCHING_UP);
            }
            throw new StorageException(StorageException.Kind.UNAVAILABLE, refusal.reason(), e);
        }
    }

    @Override
    public void entered(SagaState state) {
        if (state.isFinal()) {
            node.store().observer().jobEnded(state == SagaState.DONE);
        }
    }

    private Optional<SagaEvent> step(Job job) {
        return switch (job.state()) {
            case QUEUED -> enter(SagaState.RESERVING);
            case RESERVING -> {
                builder(job).reserve();
                yield enter(SagaState.COPYING);
            }
            case COPYING -> builder(job).copy() ? enter(SagaState.CATCHING_UP) : AGAIN;
            case CATCHING_UP -> builder(job).catchUp() ? enter(SagaState.VERIFYING) : AGAIN;
            case VERIFYING -> enter(builder(job).verify() ? SagaState.CUTTING_OVER : SagaState.CATCHING_UP);
            case CUTTING_OVER ->
                switch (builder(job).cutOver()) {
                    case DONE -> enter(SagaState.CLEANING_UP);
                    case NAME_TAKEN -> abort(SetJobs.NAME_TAKEN);
                    // It can be cancelled again from there.
                    case STALE -> enter(SagaState.CATCHING_UP);
                };
            case CLEANING_UP -> finish(job);
            case ABORTING -> release(job);
            case DONE, ABORTED -> AGAIN;
        };
    }

    private Builder builder(Job job) {
        return switch (job.order().kind()) {
            case REBUILD -> new Rebuild(node, job, throttle);
            case COPY -> new Copy(node, job, throttle);
        };
    }

    /** The shards that the switch has deleted are purged like those of any deleted set. */
    private Optional<SagaEvent> finish(Job job) {
        tables.jobs().release(job.id());
        LOG.info(
                "Job {} has {}",
                job.id(),
                switch (job.order().kind()) {
                    case REBUILD -> "rebuilt " + job.order().source().label();
                    case COPY ->
                        "copied " + job.order().source().label() + " to "
                                + job.order().stage().set().label();
                });
        return enter(SagaState.DONE);
    }

    private Optional<SagaEvent> release(Job job) {
        tables.jobs().release(job.id());
        Stage stage = new Stage(node, job.order().stage());
        if (stage.exists()) {
            stage.run(new Write.Drop());
        }
        LOG.info("Job {} on {} was aborted: {}", job.id(), job.order().source().label(), job.reason());
        return Optional.of(new SagaEvent(SagaState.ABORTED, job.reason()));
    }
}
