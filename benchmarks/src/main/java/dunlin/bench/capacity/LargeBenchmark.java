package dunlin.bench.capacity;

import dunlin.bench.data.Blend;
import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.ServedSet;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.harness.RecallCurve;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.Peaks;
import dunlin.bench.measure.Stopwatch;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "large",
        description = {
            "Loads one large set into a node with a 512 MB heap and an object store, and searches it on a new node with an empty folder.",
            "The base rows and the queries are first projected at random to fewer dimensions. " + Blend.METHOD,
            "The RAM that cannot be evicted is the process's anonymous memory, sampled twice a second."
        })
public final class LargeBenchmark extends Benchmark {
    private static final String KEY = "large";
    private static final String JVM = "-Xmx512m";
    private static final int STEPS = 10;

    @Mixin
    StoredNode stored = new StoredNode();

    @Option(names = "--size", paramLabel = "N", description = "Vectors to make.")
    int size = 10_000_000;

    @Option(names = "--dimensions", paramLabel = "N", description = "Of the vectors.")
    int dimensions = 128;

    @Option(names = "--index", paramLabel = "KIND", description = "Of the set.")
    String index = "ivf-pq";

    @Option(names = "--checked", paramLabel = "N", description = "Queries whose recall is checked.")
    int checked = 200;

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        Vectors made = new Blend(base.projected(dimensions), size);
        Table asked = queries.projected(dimensions);
        Truth truth = new Truth(made, asked.atMost(checked));
        Node first = stored.start(scratch, "first", JVM);
        long loading = peakMemory(first, () -> load(first, made));
        first.stop();
        Scratch.delete(scratch.path("first"));
        Node second = stored.start(scratch, "second", JVM);
        long searching = peakMemory(second, () -> search(second, truth, asked));
        second.stop();
        report.atMost("GB of RAM that cannot be evicted, while loading", loading / 1e9, 2);
        report.atMost("the same, while coming back and searching", searching / 1e9, 2);
    }

    private void load(Node node, Vectors made) throws IOException, InterruptedException {
        node.api().send("PUT", "/v1/sets/" + KEY, Map.of("dimensions", dimensions, "index", index));
        Clients clients = node.clients(connections);
        Stopwatch whole = Stopwatch.start();
        for (int next = 0, step = Math.ceilDiv(size, STEPS); next < size; next += step) {
            int from = next;
            Vectors part = made.slice(from, Math.min(step, size - from));
            Stopwatch watch = Stopwatch.start();
            clients.put(KEY, part, "Q8", row -> from + row);
            report.line(
                    "  up to %,d: %,.0f adds/s; the database has %,.0f MB",
                    from + part.size(), part.size() / watch.seconds(), stored.databaseBytes() / 1e6);
        }
        clients.awaitLinked(KEY, size);
        report.line("Loaded in %.0f s: %,.0f adds/s", whole.seconds(), size / whole.seconds());
        stored.awaitEmptyJournal();
        report.line("All of it is in the object store after %.0f s", whole.seconds());
    }

    private void search(Node node, Truth truth, Vectors queries) throws IOException, InterruptedException {
        Clients clients = node.clients(connections);
        Wait.until(
                "the set is back",
                1800,
                () -> node.api()
                                .send("GET", "/v1/sets/" + KEY, Map.of())
                                .path("size")
                                .asInt()
                        == size);
        report.line("Back on an empty folder %.0f s after /ready", node.secondsSinceReady());
        report.line(
                "Recall@10 at the defaults: %.3f",
                truth.recall(new ServedSet("Dunlin", clients, KEY, truth.queries()).answers()));
        RecallCurve.Point found = RecallCurve.measure(clients, KEY, truth, queries, 1, report);
        report.line("At EF %.0f: %,.0f queries/s", found.effort(), found.queriesPerSecond());
        report.atLeast("recall@10", found.recall(), RecallCurve.TARGET);
    }

    private static long peakMemory(Node node, Peaks.Work work) throws IOException, InterruptedException {
        return Peaks.during(Duration.ofMillis(500), () -> new long[] {node.use().anonymousBytes()}, work)[0];
    }
}
