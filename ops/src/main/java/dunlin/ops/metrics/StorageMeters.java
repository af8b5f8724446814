package dunlin.ops.metrics;

import dunlin.persistence.Observer;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** Commits, checkpoints, loads, migrations and jobs. */
final class StorageMeters implements Observer {
    private static final Duration[] LONG_BOUNDS = LongStream.of(10, 100, 1000, 10_000, 100_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final Timer commits;
    private final DistributionSummary batches;
    private final Counter commitBytes;
    private final Counter commitFailures;
    private final Timer checkpoints;
    private final Counter checkpointFailures;
    private final Timer loads;
    private final Counter transferBytes;
    private final Counter migrationsDone;
    private final Counter migrationsAborted;
    private final Counter jobsDone;
    private final Counter jobsAborted;

    StorageMeters(MeterRegistry registry) {
        commits = Timer.builder("dunlin.commit.duration")
                .description("From a batch's plan to its synced commit.")
                .serviceLevelObjectives(Traffic.BOUNDS.toArray(Duration[]::new))
                .register(registry);
        batches = DistributionSummary.builder("dunlin.commit.batch.operations")
                .description("Operations that share one commit.")
                .serviceLevelObjectives(1, 4, 16, 64, 256, 1024, 4096)
                .register(registry);
        commitBytes = counter(registry, "commit.bytes", "Bytes of committed events.");
        commitFailures = counter(registry, "commit.failures", "Commits that failed, or whose outcome is unknown.");
        checkpoints = Timer.builder("dunlin.checkpoint.duration")
                .description("Checkpoints that were written.")
                .serviceLevelObjectives(LONG_BOUNDS)
                .register(registry);
        checkpointFailures = counter(registry, "checkpoint.failures", "Checkpoints that failed.");
        loads = Timer.builder("dunlin.load.duration")
                .description("Sets that came into memory.")
                .serviceLevelObjectives(LONG_BOUNDS)
                .register(registry);
        transferBytes = counter(registry, "migration.bytes", "Bytes that migrations brought to this node.");
        migrationsDone = counter(registry, "migrations", "Migrations that ended on this node.", "outcome", "done");
        migrationsAborted =
                counter(registry, "migrations", "Migrations that ended on this node.", "outcome", "aborted");
        jobsDone = counter(registry, "jobs", "Rebuilds and copies that ended on this node.", "outcome", "done");
        jobsAborted = counter(registry, "jobs", "Rebuilds and copies that ended on this node.", "outcome", "aborted");
    }

    static Counter counter(MeterRegistry registry, String name, String help, String... tags) {
        return Counter.builder("dunlin." + name).description(help).tags(tags).register(registry);
    }

    @Override
    public void committed(int operations, long bytes, long nanos) {
        commits.record(nanos, TimeUnit.NANOSECONDS);
        batches.record(operations);
        commitBytes.increment((double) bytes);
    }

    @Override
    public void commitFailed() {
        commitFailures.increment();
    }

    @Override
    public void checkpointed(long nanos) {
        checkpoints.record(nanos, TimeUnit.NANOSECONDS);
    }

    @Override
    public void checkpointFailed() {
        checkpointFailures.increment();
    }

    @Override
    public void loaded(long nanos) {
        loads.record(nanos, TimeUnit.NANOSECONDS);
    }

    @Override
    public void transferred(long bytes) {
        transferBytes.increment((double) bytes);
    }

    @Override
    public void migrated(boolean done) {
        (done ? migrationsDone : migrationsAborted).increment();
    }

    @Override
    public void jobEnded(boolean done) {
        (done ? jobsDone : jobsAborted).increment();
    }
}
