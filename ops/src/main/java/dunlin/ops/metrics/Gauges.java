package dunlin.ops.metrics;

import dunlin.actors.StartedNode;
import dunlin.actors.replication.Replicator;
import dunlin.migration.Migrations;
import dunlin.migration.job.SetJobs;
import dunlin.persistence.store.SetStore;
import dunlin.service.NodeInfo;
import dunlin.service.SetInfo;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** The meters that are read from the node's parts when somebody asks. */
record Gauges(MeterRegistry registry) {
    void add(String name, String help, Supplier<Number> value, String... tags) {
        Gauge.builder("dunlin." + name, value).description(help).tags(tags).register(registry);
    }

    void watchProcess() {
        Runtime jvm = Runtime.getRuntime();
        add("heap.used.bytes", "The heap in use, garbage included.", () -> jvm.totalMemory() - jvm.freeMemory());
        add("heap.max.bytes", "The most that the heap can grow to.", jvm::maxMemory);
        FunctionCounter.builder("dunlin.cpu.seconds", ProcessHandle.class, _ -> cpuSeconds())
                .description("Processor time of the process.")
                .register(registry);
        FunctionCounter.builder("dunlin.gc.seconds", ManagementFactory.class, _ -> collectionSeconds())
                .description("Time spent collecting garbage.")
                .register(registry);
    }

    void watch(StartedNode node, Migrations migrations, SetJobs jobs) {
        SetStore store = node.store();
        Replicator replicator = node.replicator();
        add("memory.used.bytes", "RAM that loaded sets hold.", store.budget()::used);
        add("memory.budget.bytes", "The most RAM that loaded sets may hold.", store.budget()::limit);
        add(
                "sets.loaded",
                "Sets in memory, replicas included.",
                () -> node.service().memory().loadedSets());
        add(
                "slots.owned",
                "Slots that this node owns.",
                () -> node.ownership().held().size());
        add(
                "database.up",
                "1 while the database answers.",
                () -> store.tables().database().isAway() ? 0 : 1);
        add(
                "link.backlog.elements",
                "Elements that are stored and not yet linked.",
                () -> node.residents().all().stream()
                        .mapToLong(resident -> resident.copy.pending())
                        .sum());
        add(
                "replicas.loading",
                "Replicas of this node's sets that cannot serve yet.",
                () -> replicator
                        .describeAll()
                        .filter(replica -> !replica.loaded())
                        .count());
        add(
                "replica.lag.events",
                "The most events that a replica of this node's sets lacks.",
                () -> worst(replicator, SetInfo.Replica::lag));
        add(
                "replica.lag.seconds",
                "The age of the oldest event that a replica of this node's sets lacks.",
                () -> worst(replicator, SetInfo.Replica::lagMillis) / 1e3);
        add("migrations.running", "Migrations whose saga runs on this node.", migrations::running);
        add("jobs.running", "Rebuilds and copies whose saga runs on this node.", jobs::running);
        for (NodeInfo.State state : NodeInfo.State.values()) {
            add(
                    "cluster.nodes",
                    "Nodes, as this one sees them.",
                    () -> node.service().nodes().stream()
                            .filter(other -> other.state() == state)
                            .count(),
                    "state",
                    state.name().toLowerCase(Locale.ROOT));
        }
    }

    private static long worst(Replicator replicator, ToLongFunction<SetInfo.Replica> lag) {
        return replicator
                .describeAll()
                .filter(SetInfo.Replica::loaded)
                .mapToLong(lag)
                .max()
                .orElse(0);
    }

    private static double cpuSeconds() {
        return ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toMillis()
                / 1e3;
    }

    private static double collectionSeconds() {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                        .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                        .sum()
                / 1e3;
    }
}
