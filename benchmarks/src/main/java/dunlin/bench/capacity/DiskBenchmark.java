package dunlin.bench.capacity;

import dunlin.bench.data.Blend;
import dunlin.bench.data.Table;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.host.Tool;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Peaks;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "disk",
        description = {
            "Watches disk use while a set of fixed size is overwritten without pause.",
            "A pass is as many overwrites as the Q8 set has elements, each of a random element with a vector not used before."
                    + " The whole data folder, database included, is sampled every 50 ms. Raw vectors are float32.",
            Blend.METHOD
        })
public final class DiskBenchmark extends Benchmark {
    private static final String KEY = "disk";
    private static final Duration INTERVAL = Duration.ofMillis(50);
    private static final int BLOCK_BYTES = 512;

    @Option(names = "--size", paramLabel = "N", description = "Vectors in the set.")
    int size = 50_000;

    @Option(names = "--passes", paramLabel = "N", description = "Passes of overwrites.")
    int passes = 8;

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        if (passes < 2 || size * (passes + 1L) > Integer.MAX_VALUE) {
            throw new BenchFailure("--passes must be at least 2, and all passes together below 2^31 overwrites");
        }
        Vectors fresh = new Blend(base, size * (passes + 1));
        double raw = (double) fresh.slice(0, size).rawBytes();
        Path data = scratch.path("data");
        Node node = Node.start(scratch, data, Node.Launch.DEFAULT);
        Clients clients = node.clients(connections);
        clients.load(KEY, fresh.slice(0, size), "Q8");
        report.line("Loaded %,d, whose raw vectors take %,.1f MiB", size, raw / Report.MIB);

        var random = new SplittableRandom(1);
        double[] allocated = new double[passes];
        double apparent = 0;
        for (int pass = 0; pass < passes; pass++) {
            Vectors vectors = fresh.slice((pass + 1) * size, size);
            int[] names = random.ints(size, 0, size).toArray();
            Stopwatch watch = Stopwatch.start();
            long[] peaks =
                    Peaks.during(INTERVAL, () -> use(data), () -> clients.put(KEY, vectors, "Q8", row -> names[row]));
            allocated[pass] = peaks[0] / raw;
            apparent = Math.max(apparent, peaks[1] / raw);
            report.line(
                    "  pass %d: peak %.2fx allocated, %.2fx apparent; %,.0f overwrites/s",
                    pass + 1, allocated[pass], peaks[1] / raw, size / watch.seconds());
        }
        clients.awaitLinked(KEY, size);
        node.kill();
        double early = Arrays.stream(allocated, 0, passes / 2).max().orElseThrow();
        double late = Arrays.stream(allocated, passes / 2, passes).max().orElseThrow();
        report.line("Peak apparent size, which counts the holes in sparse files: %.2fx", apparent);
        report.below("peak allocated disk over the raw vectors", Math.max(early, late), 4);
        report.atMost("levelling off: peak of the later passes over that of the earlier", late / early, 1.1);
    }

    /** Allocated and apparent bytes. Java has no call for the first. */
    private static long[] use(Path data) throws IOException, InterruptedException {
        long[] total = new long[2];
        Tool.output("find", data.toString(), "-ignore_readdir_race", "-printf", "%b %s\\n")
                .lines()
                .forEach(line -> {
                    int space = line.indexOf(' ');
                    total[0] += Long.parseLong(line.substring(0, space)) * BLOCK_BYTES;
                    total[1] += Long.parseLong(line.substring(space + 1));
                });
        return total;
    }
}
