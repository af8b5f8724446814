package dunlin.bench.cluster;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Gatherers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "rebuild",
        description = {
            "Copies a set, and then rebuilds it while it is busy: into 6 partitions, into 2, and from Q8 to BIN.",
            "Every node has a client that adds, updates and removes, and one that searches and scores its results. A pause is"
                    + " the time between two of one client's replies."
        })
public final class RebuildBenchmark extends ClusterBenchmark {
    private static final Duration PAUSE = Duration.ofMillis(10);
    private static final List<Map<String, ?>> CHANGES =
            List.of(Map.of("partitions", 6), Map.of("partitions", 2), Map.of("quantization", "bin"));

    /** Recall is the mean of so many searches in a row, so that a short dip would show. */
    private static final int WINDOW = 500;

    @Option(names = "--size", paramLabel = "N", description = "Vectors in the set.")
    int size = 100_000;

    @Option(names = "--effort", paramLabel = "N", description = "The EF of the searches.")
    int effort = 300;

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "Seconds for which the clients run before the first rebuild, and after each.")
    int warmUpSeconds = 10;

    @Override
    void run(Cluster cluster, DatabaseMeter database, Table base, Table queries)
            throws IOException, InterruptedException {
        Vectors rows = first(size, base);
        Truth truth = new Truth(rows, queries);
        String key = cluster.create(base.dimensions(), "graph");
        Node first = cluster.node(Cluster.NAMES.getFirst());
        Clients clients = cluster.node(first.api().placement(key).owner()).clients(connections);
        double load = clients.load(key, rows, "Q8");
        double copy = copy(cluster, key, clients);
        report.line("Loaded %,d vectors in %.1f s, and copied them in %.2f s", size, load, copy);

        List<Double> recalls = Collections.synchronizedList(new ArrayList<>());
        Churners writers = Churners.start(cluster, key, rows, PAUSE);
        List<Caller> searchers = Cluster.NAMES.stream()
                .map(name -> Caller.start(cluster.node(name), PAUSE, (client, _) -> {
                    int query = ThreadLocalRandom.current().nextInt(queries.size());
                    recalls.add(truth.recall(query, client.search(key, queries.row(query), effort)));
                }))
                .toList();
        Thread.sleep(Duration.ofSeconds(warmUpSeconds));
        for (Map<String, ?> change : CHANGES) {
            report.line(
                    "  Rebuilt with %s in %.1f s", change, first.api().runJob("/v1/sets/" + key + "/rebuild", change));
            Thread.sleep(Duration.ofSeconds(warmUpSeconds));
        }
        Caller.Score writes = writers.stop();
        Caller.Score searches = Caller.stop(searchers);

        report.line(
                "%,d steps of writes (%s); %,d searches (%s), with a longest pause of %.2f s",
                writes.successes(),
                writes.describeErrors(),
                searches.successes(),
                searches.describeErrors(),
                searches.longestGap());
        report.atMost("client errors", writes.and(searches).errors(), 0);
        report.atMost("elements that are not as they were written", (double) writers.wrong(clients), 0);
        report.atLeast("lowest recall of " + WINDOW + " searches in a row, at EF " + effort, lowest(recalls), 0.99);
        report.atMost("longest write pause, in seconds", writes.longestGap(), 1);
        report.atMost("a copy over the load time", copy / load, 0.2);
    }

    /** Gives the seconds until the copy is all linked. */
    private double copy(Cluster cluster, String key, Clients clients) throws IOException, InterruptedException {
        String name = key + "-copy";
        Stopwatch watch = Stopwatch.start();
        var _ = cluster.node(Cluster.NAMES.getFirst()).api().runJob("/v1/sets/" + key + "/copy", Map.of("to", name));
        clients.awaitLinked(name, size);
        double seconds = watch.seconds();
        cluster.delete(List.of(name));
        return seconds;
    }

    private static double lowest(List<Double> recalls) {
        return recalls.stream()
                .gather(Gatherers.windowSliding(WINDOW))
                .mapToDouble(window -> window.stream()
                        .mapToDouble(Double::doubleValue)
                        .average()
                        .orElseThrow())
                .min()
                .orElseThrow();
    }
}
