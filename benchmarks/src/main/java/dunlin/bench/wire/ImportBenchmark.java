package dunlin.bench.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.ProcessUse;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Peaks;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Spread;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "import",
        description = {
            "Times ./dunlin import beside pipelined VADD, and measures its memory at two sizes.",
            "Each round loads the base file into a Q8 set both ways, each on a new node, and the two take turns to go first."
                    + " Import's time includes its JVM's start and the reading of the file; VADD's client has the vectors in"
                    + " memory. For memory, JSON Lines with ids are piped into a flat set, and the figure is the client's peak"
                    + " anonymous memory."
        })
public final class ImportBenchmark extends Benchmark {
    private static final String KEY = "import";
    private static final int EFFORT = 100;

    @Option(names = "--rounds", paramLabel = "N", description = "Loads of each kind.")
    int rounds = 3;

    @Option(names = "--small", paramLabel = "N", description = "Rows of the first measurement of memory.")
    int small = 100_000;

    @Option(names = "--large", paramLabel = "N", description = "Rows of the second. The base vectors repeat.")
    int large = 1_000_000;

    /** Seconds until every row was committed, and until every row was linked. */
    private record Load(double stored, double linked) {}

    private interface Loader {
        void fill(Node node) throws IOException, InterruptedException;
    }

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        if (source.isFashion()) {
            throw new BenchFailure("import does not read the files of Fashion-MNIST; give --base and --queries");
        }
        Truth truth = new Truth(base, queries.atMost(100));
        Path output = scratch.path("import.log");
        Loader importing = node -> awaitSuccess(
                start(scratch, node, output, source.baseFile().toAbsolutePath().toString()), output);
        Loader adding = node -> node.clients(connections).put(KEY, base, "Q8", IntUnaryOperator.identity());
        List<Load> imports = new ArrayList<>();
        List<Load> adds = new ArrayList<>();
        for (int turn = 0; turn < 2 * rounds; turn++) {
            if (turn % 4 == 0 || turn % 4 == 3) {
                imports.add(time("import", importing, scratch, base, truth));
            } else {
                adds.add(time("VADD", adding, scratch, base, truth));
            }
        }
        report.atMost("import's time over VADD's, until stored", ratio("stored", imports, adds, Load::stored), 1);
        report.atMost("import's time over VADD's, until linked", ratio("linked", imports, adds, Load::linked), 1);

        double less = peakMemory(scratch, base.slice(0, small), output);
        double more = peakMemory(scratch, base.slice(0, large), output);
        report.atMost("the client's memory at the larger size over that at the smaller", more / less, 1.25);
    }

    private Load time(String name, Loader loader, Scratch scratch, Table base, Truth truth)
            throws IOException, InterruptedException {
        Node node = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
        Stopwatch watch = Stopwatch.start();
        loader.fill(node);
        double stored = watch.seconds();
        Clients clients = node.clients(connections);
        clients.awaitLinked(KEY, base.size());
        var load = new Load(stored, watch.seconds());
        report.line(
                "  %-6s stored in %.2f s, linked in %.2f s; recall@10 %.3f at EF %d",
                name, load.stored(), load.linked(), clients.recall(KEY, truth, EFFORT), EFFORT);
        discard(scratch, node);
        return load;
    }

    private double ratio(String until, List<Load> imports, List<Load> adds, ToDoubleFunction<Load> seconds) {
        Spread ratios = Spread.of(IntStream.range(0, rounds)
                .mapToDouble(
                        round -> seconds.applyAsDouble(imports.get(round)) / seconds.applyAsDouble(adds.get(round)))
                .toArray());
        report.line(
                "Until %s: median ratio %.3f (%.3f to %.3f)", until, ratios.median(), ratios.least(), ratios.most());
        return ratios.median();
    }

    private double peakMemory(Scratch scratch, Vectors vectors, Path output) throws IOException, InterruptedException {
        Node node = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
        node.api().send("PUT", "/v1/sets/" + KEY, Map.of("dimensions", vectors.dimensions(), "index", "flat"));
        Process client = start(scratch, node, output, "-");
        var use = new ProcessUse(client.pid());
        long peak;
        // The client lives until its input is closed, so there is always a process to sample.
        try (OutputStream rows = client.getOutputStream()) {
            peak = Peaks.during(
                    Duration.ofMillis(50), () -> new long[] {use.anonymousBytes()}, () -> write(vectors, rows))[0];
        } catch (IOException e) {
            awaitSuccess(client, output);
            throw e;
        }
        awaitSuccess(client, output);
        node.clients(1).awaitLinked(KEY, vectors.size());
        discard(scratch, node);
        report.line("The client's peak for %,d rows: %.0f MiB", vectors.size(), peak / Report.MIB);
        return (double) peak;
    }

    private static void write(Vectors vectors, OutputStream out) throws IOException {
        for (int row = 0; row < vectors.size(); row++) {
            String vector = Base64.getEncoder().encodeToString(RespClient.blob(vectors.row(row)));
            out.write(("{\"id\":\"row " + row + "\",\"vector\":\"" + vector + "\"}\n").getBytes(UTF_8));
        }
    }

    private static Process start(Scratch scratch, Node node, Path output, String file) throws IOException {
        Process client = node.command(output, "import", KEY, file, "--no-side-file");
        scratch.own(client::destroyForcibly);
        return client;
    }

    private static void awaitSuccess(Process client, Path output) throws IOException, InterruptedException {
        if (client.waitFor() != 0) {
            throw new BenchFailure(
                    "the import failed: " + Files.readString(output).strip());
        }
    }

    private static void discard(Scratch scratch, Node node) throws IOException, InterruptedException {
        node.kill();
        Scratch.delete(scratch.path("data"));
    }
}
