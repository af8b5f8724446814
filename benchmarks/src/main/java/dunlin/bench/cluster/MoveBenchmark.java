package dunlin.bench.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.HttpApi;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "move",
        description = {
            "Moves a busy set back and forth between two nodes.",
            "The set has no replica, so each move copies all of it. Every node has a client that adds, updates and removes, and"
                    + " one that searches. A pause is the time between two of one client's replies."
        })
public final class MoveBenchmark extends ClusterBenchmark {
    private static final Duration PAUSE = Duration.ofMillis(10);

    /** Low, so that a worse graph would show. */
    private static final int EFFORT = 30;

    @Option(names = "--size", paramLabel = "N", description = "Vectors in the set.")
    int size = 100_000;

    @Option(names = "--moves", paramLabel = "N", description = "Moves to make. There and back is two.")
    int moves = 40;

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "Seconds for which the clients run before the first move.")
    int warmUpSeconds = 30;

    @Override
    void run(Cluster cluster, DatabaseMeter database, Table base, Table queries)
            throws IOException, InterruptedException {
        Vectors rows = first(size, base);
        Truth truth = new Truth(rows, queries);
        String key = cluster.create(base.dimensions(), "graph");
        HttpApi api = cluster.node(Cluster.NAMES.getFirst()).api();
        api.send("PUT", "/v1/sets/" + key, Map.of("dimensions", base.dimensions(), "replicas", 0));
        String home = api.placement(key).owner();
        String away = Cluster.NAMES.get((Cluster.NAMES.indexOf(home) + 1) % Cluster.NAMES.size());
        Clients clients = cluster.node(home).clients(connections);
        double load = clients.load(key, rows, "Q8");
        double recallBefore = clients.recall(key, truth, EFFORT);
        report.line("Loaded %,d vectors in %.1f s", size, load);

        Churners writers = Churners.start(cluster, key, rows, PAUSE);
        List<Caller> searchers = new ArrayList<>();
        for (String name : Cluster.NAMES) {

            searchers.add(Caller.start(cluster.node(name), PAUSE, (client, index) -> {
                if (client.search(key, queries.row(index % queries.size()), EFFORT).length < Truth.COUNT) {
                    throw new BenchFailure("a search found too few elements");
                }
            }));
        }
        Thread.sleep(Duration.ofSeconds(warmUpSeconds));
        double[] times = new double[moves];
        for (int i = 0; i < moves; i++) {
            times[i] = move(api, key, i % 2 == 0 ? away : home);
        }
        Caller.Score writes = writers.stop();
        Caller.Score searches = Caller.stop(searchers);
        Arrays.sort(times);
        report.line(
                "%d moves, in a median of %.2f s; %,d steps of writes (%s); %,d searches (%s), with a longest pause of %.2f s",
                moves,
                times[moves / 2],
                writes.successes(),
                writes.describeErrors(),
                searches.successes(),
                searches.describeErrors(),
                searches.longestGap());

        long wrong = writers.wrong(clients);
        double recallAfter = clients.recall(key, truth, EFFORT);
        report.line("Recall at EF %d: %.4f before, %.4f after", EFFORT, recallBefore, recallAfter);
        report.atMost("client errors", writes.and(searches).errors(), 0);
        report.atMost("elements that are not as they were written", (double) wrong, 0);
        report.atMost("fall in recall", recallBefore - recallAfter, 0.005);
        report.below("longest write pause, in seconds", writes.longestGap(), 1);
        report.atMost("slowest move over the load time", times[moves - 1] / load, 0.2);
    }

    private double move(HttpApi api, String key, String to) throws IOException, InterruptedException {
        Stopwatch watch = Stopwatch.start();
        JsonNode move = api.move(key, to);
        double seconds = watch.seconds();
        if (!move.required("state").asText().equals("done")) {
            throw new BenchFailure(
                    "a migration was aborted: " + move.path("reason").asText());
        }
        report.line("  %.0f MiB to %s in %.2f s", move.required("copiedBytes").asDouble() / Report.MIB, to, seconds);
        return seconds;
    }
}
