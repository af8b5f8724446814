package dunlin.bench.engine;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.harness.Comparison;
import dunlin.bench.harness.Curve;
import dunlin.bench.host.Scratch;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Metric;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "engines",
        description = {
            "Compares the engine with hnswlib, JVector and Lucene, in process: builds on two threads, searches on one.",
            "JVector walks on float32 and on product codes of two sizes, Lucene on 4-bit and 8-bit codes, and the fastest of"
                    + " those five counts at each recall. They are built once, and Dunlin and hnswlib in every round."
        })
public final class EnginesBenchmark extends Comparison {

    private static final int SCALING_EFFORT = 56;

    @Option(
            names = "--hnswlib",
            paramLabel = "PYTHON",
            description =
                    "A Python that imports numpy, and an hnswlib compiled for this processor. Without it, hnswlib is left out.")
    @Nullable
    String python;

    @Option(names = "--size", paramLabel = "N", description = "The most vectors to index.")
    int size = 100_000;

    @Override
    protected void run(Scratch scratch, Table all, Table queries) throws IOException, InterruptedException {
        List<float[]> base = all.rows().subList(0, Math.min(size, all.size()));
        var truth = new Truth(new Table(base), queries);
        var dunlin = new DunlinEngine(IndexKind.GRAPH, Metric.COSINE, base, queries.rows(), scratch.path("dunlin"));
        scratch.own(dunlin);
        List<Engine> natives = python == null
                ? List.of()
                : List.of(new PythonEngine(
                        PythonEngine.Peer.hnswlib(), base, queries.rows(), scratch.path("hnswlib"), python));
        List<Engine> javas = List.of(
                new JvectorEngine(base, queries.rows()),
                new LuceneEngine(base, queries.rows(), scratch.path("lucene-4"), 4),
                new LuceneEngine(base, queries.rows(), scratch.path("lucene-8"), 8));
        Stream.concat(natives.stream(), javas.stream()).forEach(scratch::own);

        // Before the peers fill the heap, whose collector would take the second core.
        compareBuildsAndThreads(dunlin, natives, base.size());
        for (Engine engine : javas) {
            double seconds = engine.build();
            report.line("%s: %,.0f adds/s", engine.modes().getFirst().label(), base.size() / seconds);
        }
        List<Curve> curves = Curve.measure(
                Stream.of(List.<Engine>of(dunlin), natives, javas)
                        .flatMap(List::stream)
                        .flatMap(engine -> engine.modes().stream())
                        .map(mode -> mode.against(truth))
                        .toList(),
                rounds);
        show("Queries a second, in process on one thread", curves);
        for (double recall : Curve.RECALLS) {
            double ours = curves.getFirst().rateAt(recall);
            if (!natives.isEmpty()) {
                report.atLeast(
                        "queries/s at recall " + recall + ", over hnswlib's",
                        ours / curves.get(1).rateAt(recall),
                        source.isFashion() ? 2.5 : 3.2);
            }
            double best = Curve.best(curves.subList(1 + natives.size(), curves.size()), recall);
            beats("queries/s at recall " + recall + ", over the best of JVector and Lucene", ours, best, 3);
        }
    }

    private void compareBuildsAndThreads(DunlinEngine dunlin, List<Engine> natives, int rows)
            throws IOException, InterruptedException {
        var scaling = new ThreadScaling();
        double[] alone = new double[rounds];
        double[] ours = new double[rounds];
        double[] theirs = new double[rounds];
        for (int round = 0; round < rounds; round++) {
            for (Engine hnswlib : natives) {
                theirs[round] = rows / hnswlib.build();
            }
            alone[round] = rows / dunlin.build(1);
            ours[round] = rows / dunlin.build();
            scaling.sample(() -> dunlin.modes().getFirst().rate(SCALING_EFFORT));
        }
        double rate = median("Dunlin", "adds/s", ours);
        report.line("Two linkers over one: %.2f", rate / median("Dunlin with one linker", "adds/s", alone));
        if (!natives.isEmpty()) {
            beats("adds/s, over hnswlib's", rate, median("hnswlib", "adds/s", theirs), 2.5);
        }
        report.line("A loop that shares nothing, on two threads over one: %.2f", scaling.ofLoop());
        report.atLeast("queries/s on two threads, over one", scaling.ofWork(), 1.8);
    }
}
