package dunlin.bench.cluster;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.driver.ServedSet;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Spread;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "partitions",
        description = {
            "Compares a partitioned set with the same data in one partition, then kills a node and drains one under writes.",
            "Searches are at the defaults, through all three nodes alike, with one in flight on each connection. CPU time is"
                    + " that of the three nodes. Each partition has one replica."
        })
public final class PartitionsBenchmark extends ClusterBenchmark {
    private static final int SECONDS = 4;
    private static final int WARM_UP_ROUNDS = 3;

    @Option(names = "--partitions", paramLabel = "N", description = "Of the partitioned set.")
    int partitions = 6;

    @Option(names = "--size", paramLabel = "N", description = "The most vectors to load.")
    int size = 100_000;

    @Option(names = "--rounds", paramLabel = "N", description = "Turns that each set takes. A figure is their median.")
    int rounds = 5;

    private record Cost(double queriesPerSecond, double cpuMicros) {}

    @Override
    void run(Cluster cluster, DatabaseMeter database, Table all, Table queries)
            throws IOException, InterruptedException {
        Vectors base = all.atMost(size);
        Truth truth = new Truth(base, queries);
        Node entry = cluster.node(Cluster.NAMES.getFirst());
        List<ServedSet> sets = new ArrayList<>();
        for (int count : List.of(1, partitions)) {
            String key = cluster.create(Map.of("dimensions", base.dimensions(), "partitions", count));
            double seconds = entry.clients(connections).load(key, base, "Q8");
            sets.add(new ServedSet(
                    count + (count == 1 ? " partition" : " partitions"), entry.clients(connections), key, queries));
            report.line(
                    "%s, on %s: %,.0f adds/s",
                    sets.getLast().server(), entry.api().owners(key), base.size() / seconds);
        }
        compare(cluster, sets, truth);
        String key = sets.getLast().key();
        report.atLeast(
                "recall@10 of the partitioned set", truth.recall(sets.getLast().answers()), 0.99);
        report.atMost("acknowledged writes lost to a SIGKILL and a drain", (double) lostWrites(cluster, key, base), 0);
    }

    private void compare(Cluster cluster, List<ServedSet> sets, Truth truth) throws InterruptedException {
        Cost[][] costs = new Cost[sets.size()][rounds];
        for (int round = -WARM_UP_ROUNDS; round < rounds; round++) {
            for (int who = 0; who < sets.size(); who++) {
                costs[who][Math.max(0, round)] = measure(cluster, sets.get(who));
            }
        }
        for (int who = 0; who < sets.size(); who++) {
            report.line(
                    "%s: recall@10 %.4f, %,.0f queries/s, %,.0f microseconds of CPU for each",
                    sets.get(who).server(),
                    truth.recall(sets.get(who).answers()),
                    Spread.of(Stream.of(costs[who])
                                    .mapToDouble(Cost::queriesPerSecond)
                                    .toArray())
                            .median(),
                    Spread.of(Stream.of(costs[who]).mapToDouble(Cost::cpuMicros).toArray())
                            .median());
        }
    }

    private Cost measure(Cluster cluster, ServedSet set) throws InterruptedException {
        List<Node> nodes = Cluster.NAMES.stream().map(cluster::node).toList();
        List<byte[]> searches = set.searches(List.of());
        AtomicInteger opened = new AtomicInteger();
        AtomicInteger answered = new AtomicInteger();
        long before = cpuNanos(nodes);
        double rate = nodes.getFirst()
                .clients(Math.ceilDiv(connections, nodes.size()) * nodes.size())
                .perSecond(
                        () -> nodes.get(opened.getAndIncrement() % nodes.size())
                                .clients(1)
                                .connect(),
                        answered,
                        SECONDS,
                        (client, i) -> client.exchange(searches.get(i % searches.size())));
        return new Cost(rate, (cpuNanos(nodes) - before) / 1000.0 / answered.get());
    }

    /** One client adds new elements through the first node throughout, and any error ends the run. */
    private long lostWrites(Cluster cluster, String key, Vectors base) throws IOException, InterruptedException {
        Node entry = cluster.node(Cluster.NAMES.getFirst());
        AtomicInteger acknowledged = new AtomicInteger();
        AtomicBoolean stop = new AtomicBoolean();
        var writer = new FutureTask<>(() -> {
            try (RespClient client = entry.clients(1).connect()) {
                for (; !stop.get(); acknowledged.incrementAndGet()) {
                    client.call(
                            "VADD",
                            key,
                            "FP32",
                            base.row(acknowledged.get() % base.size()),
                            "new-" + acknowledged.get());
                }
            }
            return acknowledged.get();
        });
        Thread.ofPlatform().daemon().start(writer);
        String killed = Cluster.NAMES.getLast();
        String drained = Cluster.NAMES.get(1);
        Wait.until("writes have begun", () -> acknowledged.get() > 100 || writer.isDone());
        cluster.node(killed).kill();
        Wait.until(killed + " owns nothing", () -> !entry.api().owners(key).contains(killed));
        cluster.launch(List.of(killed));
        entry.api().send("POST", "/v1/cluster/nodes/" + drained + "/drain", Map.of());
        Wait.until(drained + " owns nothing", () -> !entry.api().owners(key).contains(drained));
        entry.api().send("DELETE", "/v1/cluster/nodes/" + drained + "/drain", Map.of());
        stop.set(true);
        try (RespClient client = cluster.node(killed).clients(1).connect()) {
            int written = writer.get();
            report.line(
                    "%,d adds were acknowledged meanwhile, and the partitions are now on %s",
                    written, entry.api().owners(key));
            return base.size() + written - client.size(key);
        } catch (ExecutionException e) {
            throw new BenchFailure("a write failed: " + e.getCause(), e);
        }
    }

    private static long cpuNanos(List<Node> nodes) {
        return nodes.stream().mapToLong(node -> node.use().cpuTime().toNanos()).sum();
    }
}
