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
            "Searches are at the defaults, with one in flight on each connection. CPU time is"
                    + " that of the three nodes. Each partition has one replica."
        })
public final class PartitionsBenchmark extends ClusterBenchmark {
    private static final int SECONDS = 4;
    private static final int WARM_UP_ROUNDS = 5;

    @Option(names = "--partitions", paramLabel = "N", description = "Of the partitioned set.")
    int partitions = 6;

    @Option(names = "--size", paramLabel = "N", description = "The most vectors to load.")
    int size = 100_000;

    @Option(names = "--rounds", paramLabel = "N", description = "Turns that each set takes. A figure is their median.")
    int rounds = 5;

    private record Cost(double queriesPerSecond, double cpuMicros) {}

    /** A set, and the nodes that its searches come in through. */
    private record Route(String name, ServedSet set, List<String> entries) {}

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

    private void compare(Cluster cluster, List<ServedSet> sets, Truth truth) throws IOException, InterruptedException {
        ServedSet whole = sets.getFirst();
        Cluster.Roles roles = cluster.roles(whole.key());
        List<Route> routes = List.of(
                new Route("at its owner", whole, List.of(roles.owner())),
                new Route("through the node with no copy", whole, List.of(roles.bystander())),
                new Route("through all nodes", sets.getLast(), Cluster.NAMES));
        double[][] rates = new double[routes.size()][rounds];
        double[][] micros = new double[routes.size()][rounds];
        for (int round = -WARM_UP_ROUNDS; round < rounds; round++) {
            for (int who = 0; who < routes.size(); who++) {
                Cost cost = measure(cluster, routes.get(who));
                rates[who][Math.max(0, round)] = cost.queriesPerSecond();
                micros[who][Math.max(0, round)] = cost.cpuMicros();
            }
        }
        double[] cpu =
                Stream.of(micros).mapToDouble(each -> Spread.of(each).median()).toArray();
        for (int who = 0; who < routes.size(); who++) {
            Route route = routes.get(who);
            report.line(
                    "%s, %s: recall@10 %.4f, %,.0f queries/s, %,.0f microseconds of CPU for each",
                    route.set().server(),
                    route.name(),
                    truth.recall(route.set().answers()),
                    Spread.of(rates[who]).median(),
                    cpu[who]);
        }
        report.atMost("CPU of a search through a node with no copy, over one at the owner", cpu[1] / cpu[0], 1.6);
        report.atMost("CPU of a search of the partitions, over one at the owner", cpu[2] / cpu[0], 3);
    }

    private Cost measure(Cluster cluster, Route route) throws InterruptedException {
        List<Node> nodes = route.entries().stream().map(cluster::node).toList();
        List<byte[]> searches = route.set().searches(List.of());
        AtomicInteger opened = new AtomicInteger();
        AtomicInteger answered = new AtomicInteger();
        long before = cpuNanos(cluster);
        double rate = nodes.getFirst()
                .clients(Math.ceilDiv(connections, nodes.size()) * nodes.size())
                .perSecond(
                        () -> nodes.get(opened.getAndIncrement() % nodes.size())
                                .clients(1)
                                .connect(),
                        answered,
                        SECONDS,
                        (client, i) -> client.exchange(searches.get(i % searches.size())));
        return new Cost(rate, (cpuNanos(cluster) - before) / 1000.0 / answered.get());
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

    private static long cpuNanos(Cluster cluster) {
        return Cluster.NAMES.stream()
                .mapToLong(name -> cluster.node(name).use().cpuTime().toNanos())
                .sum();
    }
}
