package dunlin.bench.capacity;

import dunlin.bench.data.Blend;
import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.harness.RecallCurve;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "scale",
        description = {
            "Compares adds/s and queries/s of a small and a large set, with a 512 MB heap.",
            "Each Q8 set gets a new node, which is warmed up on other vectors, loaded until nothing is pending, stopped (which"
                    + " checkpoints) and restarted. After more warming up, queries/s are interpolated to recall@10 0.95.",
            Blend.METHOD
                    + " Both sets are made so. The queries are the real ones. The EF that the real vectors need is shown"
                    + " too, to tell whether the made ones are easier."
        })
public final class ScaleBenchmark extends Benchmark {
    private static final String KEY = "scale";
    private static final String WARM_UP = "warm-up";
    private static final Node.Launch LAUNCH = Node.Launch.jvm("-Xmx512m");
    private static final double FALL_OFF = 2.5;

    @Option(names = "--small", paramLabel = "N", description = "Vectors in the small set.")
    int small = 100_000;

    @Option(names = "--large", paramLabel = "N", description = "Vectors in the large set.")
    int large = 1_000_000;

    @Option(names = "--checked", paramLabel = "N", description = "Queries whose recall is checked.")
    int checked = 500;

    @Option(names = "--seconds", paramLabel = "N", description = "The length of each timed round of searches.")
    int seconds = 2;

    private record Result(double addsPerSecond, RecallCurve.Point search) {}

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        if (small >= large) {
            throw new BenchFailure("--large must be more than --small");
        }
        report.line("%s", Blend.METHOD);
        Vectors made = new Blend(base, large);
        Result few = measure(scratch, made.slice(0, small), base, queries, true);
        Result many = measure(scratch, made, base, queries, false);
        report.atLeast("recall@10 of the small set", few.search().recall(), RecallCurve.TARGET);
        report.atLeast("recall@10 of the large set", many.search().recall(), RecallCurve.TARGET);
        report.atMost("fall-off of adds/s", few.addsPerSecond() / many.addsPerSecond(), FALL_OFF);
        report.atMost(
                "fall-off of queries/s",
                few.search().queriesPerSecond() / many.search().queriesPerSecond(),
                FALL_OFF);
    }

    private Result measure(Scratch scratch, Vectors vectors, Table base, Table queries, boolean showReal)
            throws IOException, InterruptedException {
        Truth truth = new Truth(vectors, queries.atMost(checked));
        Path data = scratch.path("data");
        Node node = Node.start(scratch, data, LAUNCH);
        Clients clients = node.clients(connections);
        Vectors real = base.atMost(small);
        clients.load(WARM_UP, real, "Q8");
        if (showReal) {
            Truth realTruth = new Truth(real, truth.queries());
            describe("real", real, realTruth);
            show(RecallCurve.measure(clients, WARM_UP, realTruth, queries, 1, report));
        }
        try (RespClient client = clients.connect()) {
            client.call("DEL", WARM_UP);
        }
        // The set is purged in the background, which must not slow the load that is timed.
        Thread.sleep(Duration.ofSeconds(5));

        describe("made", vectors, truth);
        double load = clients.load(KEY, vectors, "Q8");
        report.line("  loaded in %.1f s: %,.0f adds/s", load, vectors.size() / load);
        report.line("  checkpointed and stopped in %.1f s", node.stop());
        node = Node.start(scratch, data, LAUNCH);
        clients = node.clients(connections);
        clients.awaitLinked(KEY, vectors.size());
        report.line("  all back %.1f s after /ready", node.secondsSinceReady());
        RecallCurve.Point search = RecallCurve.measure(clients, KEY, truth, queries, seconds, report);
        show(search);
        node.kill();
        Scratch.delete(data);
        return new Result(vectors.size() / load, search);
    }

    private void describe(String kind, Vectors vectors, Truth truth) {
        report.line(
                "%,d %s vectors (mean cosine from a query to its nearest %.3f, to its tenth %.3f)",
                vectors.size(), kind, truth.meanCosine(1), truth.meanCosine(Truth.COUNT));
    }

    private void show(RecallCurve.Point search) {
        report.line(
                "  at recall@10 %.3f: EF %.0f, %,.0f queries/s",
                search.recall(), search.effort(), search.queriesPerSecond());
    }
}
