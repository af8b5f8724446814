package dunlin.bench.capacity;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Peaks;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "sets",
        description = {
            "Holds many small sets on one node under the default limits for open files and mappings.",
            "Under ulimit -n 1024 it loads the sets, searches every one, restarts the node and searches every one again."
                    + " Each set's size and answer are checked, and the node's open files and mappings are sampled throughout."
        })
public final class SetsBenchmark extends Benchmark {
    private static final int OPEN_FILES = 1024;

    /** The kernel's default for vm.max_map_count, which some distributions raise. */
    private static final int MAPPINGS = 65_530;

    /** With no -S the hard limit falls too. The JVM would otherwise raise the soft one to it. */
    private static final Node.Launch LAUNCH = new Node.Launch(
            "", List.of("bash", "-c", "ulimit -n " + OPEN_FILES + " && exec \"$@\"", "bash"), List.of());

    private static final Duration INTERVAL = Duration.ofMillis(200);

    @Option(names = "--sets", paramLabel = "N", description = "Sets to make.")
    int sets = 10_000;

    @Option(names = "--size", paramLabel = "N", description = "Vectors in each.")
    int size = 100;

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        if (size < Truth.COUNT || size > base.size() || (long) sets * size > Integer.MAX_VALUE) {
            throw new BenchFailure("--size must be from " + Truth.COUNT
                    + " to the number of base vectors, and all sets together below 2^31");
        }
        Path data = scratch.path("data");
        Node first = Node.start(scratch, data, LAUNCH);
        long[] before = Peaks.during(INTERVAL, gauge(first), () -> {
            load(first.clients(connections), base);
            searchAll("before the restart", first, base, queries);
        });
        report.line("Stopped in %.1f s", first.stop());
        Node second = Node.start(scratch, data, LAUNCH);
        long[] after =
                Peaks.during(INTERVAL, gauge(second), () -> searchAll("after the restart", second, base, queries));
        second.kill();
        report.below("open files at the peak", (double) Math.max(before[0], after[0]), OPEN_FILES);
        report.below("mappings at the peak", (double) Math.max(before[1], after[1]), MAPPINGS);
    }

    /** Names are unique across sets, so that an answer from the wrong set shows. */
    private void load(Clients clients, Table base) throws InterruptedException {
        Stopwatch watch = Stopwatch.start();
        clients.forEach(sets, (client, set) -> {
            Vectors vectors = base.slice(set * size, size);
            for (int from = 0; from < size; from += Clients.PIPELINE) {
                int to = Math.min(size, from + Clients.PIPELINE);
                for (int row = from; row < to; row++) {
                    client.send("VADD", key(set), "FP32", vectors.row(row), set * size + row);
                }
                for (int row = from; row < to; row++) {
                    client.receive();
                }
            }
        });
        report.line(
                "Loaded %,d sets of %,d in %.1f s (%,.0f adds/s)",
                sets, size, watch.seconds(), sets * (double) size / watch.seconds());
    }

    private void searchAll(String when, Node node, Table base, Table queries) throws IOException, InterruptedException {
        Stopwatch watch = Stopwatch.start();
        var wrong = new AtomicInteger();
        node.clients(connections).forEach(sets, (client, set) -> {
            Vectors query = queries.slice(set, 1);
            int[] rows = Arrays.stream(client.search(key(set), query.row(0), 200))
                    .map(name -> name - set * size)
                    .toArray();
            if (new Truth(base.slice(set * size, size), query).recall(0, rows) < 1 || client.size(key(set)) != size) {
                wrong.incrementAndGet();
            }
        });
        report.line(
                "Searched every set %s in %.1f s; the node holds %,.0f MiB of anonymous memory",
                when, watch.seconds(), node.use().anonymousBytes() / Report.MIB);
        report.atMost("sets with a wrong size or an inexact answer " + when, wrong.get(), 0);
    }

    private static Peaks.Gauge gauge(Node node) {
        return () -> new long[] {node.use().openFiles(), node.use().mappings()};
    }

    private static String key(int set) {
        return "set-" + set;
    }
}
