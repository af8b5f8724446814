package dunlin.bench.capacity;

import dunlin.bench.data.Blend;
import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.harness.RecallCurve;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "capped",
        description = {
            "Searches a BIN set under a memory cap below the size of its full vectors.",
            "The set is loaded with no cap. Its files are then dropped from the page cache, and the node restarts in a memory"
                    + " cgroup of its own, which takes the right to make one. Recall is that of the queries. The timed searches"
                    + " are for base rows in turn, since a few repeated queries would find their pages cached.",
            Blend.METHOD
        })
public final class CappedBenchmark extends Benchmark {
    private static final String KEY = "capped";

    @Option(names = "--size", paramLabel = "N", description = "Vectors to load.")
    int size = 500_000;

    @Option(names = "--cap", paramLabel = "MIB", description = "The cap on the whole node: JVM, set and page cache.")
    int capMebibytes = 600;

    @Option(names = "--heap", paramLabel = "MIB", description = "The heap of the capped node.")
    int heapMebibytes = 128;

    @Option(names = "--checked", paramLabel = "N", description = "Queries whose recall is checked.")
    int checked = 300;

    @Option(names = "--seconds", paramLabel = "N", description = "The length of each timed round of searches.")
    int seconds = 3;

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        long cap = (long) capMebibytes << 20;
        MemoryGroup group = MemoryGroup.create(scratch, cap);
        report.line("%s", Blend.METHOD);
        Vectors vectors = new Blend(base, size);
        Truth truth = new Truth(vectors, queries.atMost(checked));
        Path data = scratch.path("data");
        Node loader = Node.start(scratch, data, Node.Launch.DEFAULT);
        double load = loader.clients(connections).load(KEY, vectors, "BIN");
        loader.stop();
        report.line(
                "Loaded %,d in %.1f s; the full vectors take %,.0f MiB, and the cap is %,d MiB",
                size, load, vectors.rawBytes() / Report.MIB, capMebibytes);

        // A page stays charged to whoever read it first, so one that is cached now would be free for the node.
        PageCache.drop(data);
        long left = PageCache.cachedBytes(data);
        if (left > vectors.rawBytes() / 1000) {
            throw new BenchFailure(left + " bytes of the set stay in the page cache; give a --dir on a real disk");
        }
        Node node = Node.start(
                scratch,
                data,
                new Node.Launch(
                        "-Xmx" + heapMebibytes + "m", group.wrapper(), List.of("--memory", Long.toString(cap))));
        Clients clients = node.clients(connections);
        clients.awaitLinked(KEY, size);
        report.line(
                "Restarted under the cap with %,d bytes cached; all back %.1f s after /ready",
                left, node.secondsSinceReady());
        long readBefore = node.use().bytesReadFromDisk();
        RecallCurve.Point search = RecallCurve.measure(clients, KEY, truth, base, seconds, report);
        report.line(
                "The cgroup holds %,.0f MiB, of which %,.0f MiB are anonymous; the searches read %,.0f MiB from the disk",
                group.usedBytes() / Report.MIB,
                node.use().anonymousBytes() / Report.MIB,
                (node.use().bytesReadFromDisk() - readBefore) / Report.MIB);
        node.kill();
        report.line("The whole machine caches %,.0f MiB of the data folder", PageCache.cachedBytes(data) / Report.MIB);
        report.line(
                "At recall@10 %.3f: EF %.0f, %,.0f queries/s",
                search.recall(), search.effort(), search.queriesPerSecond());
        report.below("the cap over the size of the full vectors", (double) cap / vectors.rawBytes(), 1);
        report.atLeast("recall@10 under the cap", search.recall(), RecallCurve.TARGET);
    }
}
