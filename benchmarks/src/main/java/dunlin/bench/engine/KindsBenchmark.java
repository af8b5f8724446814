package dunlin.bench.engine;

import static java.util.Objects.requireNonNull;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.harness.Comparison;
import dunlin.bench.harness.Curve;
import dunlin.bench.host.Scratch;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Metric;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "kinds",
        description = {
            "Compares the kinds of index with each other, with Faiss and with hnswlib, in process: builds on two threads, searches on one.",
            "A build lasts until no background work is left. RAM is that of the namespaces and of the heap. Faiss has 2 x sqrt(N)"
                    + " lists, two sizes of code and two depths of refinement for each, and the fastest counts at each recall."
        })
public final class KindsBenchmark extends Comparison {
    private static final List<IndexKind> LISTS = List.of(IndexKind.IVF_PQ, IndexKind.SCANN);
    private static final int BYTES_GOAL_DIMENSIONS = 384;

    @Option(
            names = "--faiss",
            paramLabel = "PYTHON",
            description = "A Python that imports numpy, and a Faiss with SIMD.")
    @Nullable
    String faiss;

    @Option(
            names = "--faiss-batch",
            paramLabel = "N",
            description = "The queries in one call to Faiss. Dunlin gets one at a time.")
    int batch = 1;

    @Option(
            names = "--hnswlib",
            paramLabel = "PYTHON",
            description = "A Python that imports numpy, and an hnswlib compiled for this processor.")
    @Nullable
    String hnswlib;

    @Option(
            names = "--metric",
            paramLabel = "NAME",
            description = "Of Dunlin's sets. The vectors have length 1, so all rank alike.")
    Metric metric = Metric.COSINE;

    @Option(names = "--kinds", split = ",", paramLabel = "KIND", description = "Of GRAPH, HNSW, IVF_PQ and SCANN.")
    List<IndexKind> kinds = List.of(IndexKind.GRAPH, IndexKind.HNSW, IndexKind.IVF_PQ, IndexKind.SCANN);

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        var truth = new Truth(base, queries);
        Map<IndexKind, DunlinEngine> ours = new LinkedHashMap<>();
        kinds.forEach(kind ->
                ours.put(kind, new DunlinEngine(kind, metric, base.rows(), queries.rows(), scratch.path(kind.name()))));
        ours.values().forEach(scratch::own);
        compareBuilds(ours, base.size());
        List<Engine> engines = new ArrayList<>(ours.values());
        if (faiss != null) {
            engines.add(start(PythonEngine.Peer.faiss(4, List.of(10, 30), batch), faiss, scratch, base, queries));
            engines.add(start(PythonEngine.Peer.faiss(2, List.of(3, 6), batch), faiss, scratch, base, queries));
        }
        if (hnswlib != null) {
            engines.add(start(PythonEngine.Peer.hnswlib(), hnswlib, scratch, base, queries));
        }
        List<Curve> curves = Curve.measure(
                engines.stream()
                        .flatMap(engine -> engine.modes().stream())
                        .map(mode -> mode.against(truth))
                        .toList(),
                rounds);
        show("Queries a second, in process on one thread", curves);
        int place = 0;
        for (Map.Entry<IndexKind, DunlinEngine> each : ours.entrySet()) {
            judgeSearches(each.getKey(), each.getValue().name(), curves.get(place++), curves);
            judgeDefaults(each.getKey(), each.getValue(), truth, base);
        }
    }

    private Engine start(PythonEngine.Peer peer, String python, Scratch scratch, Table base, Table queries)
            throws IOException {
        var engine = new PythonEngine(
                peer,
                base.rows(),
                queries.rows(),
                scratch.path(peer.module() + peer.settings().getFirst()),
                python);
        scratch.own(engine);
        report.line("%s: %,.0f adds/s", engine.modes().getFirst().label(), base.size() / engine.build());
        return engine;
    }

    private void compareBuilds(Map<IndexKind, DunlinEngine> ours, int size) {
        Map<IndexKind, double[]> samples = new EnumMap<>(IndexKind.class);
        for (int round = 0; round < rounds; round++) {
            for (Map.Entry<IndexKind, DunlinEngine> each : ours.entrySet()) {
                samples.computeIfAbsent(each.getKey(), _ -> new double[rounds])[round] =
                        size / each.getValue().build();
            }
        }
        double graph = 0;
        for (Map.Entry<IndexKind, double[]> each : samples.entrySet()) {
            String name = requireNonNull(ours.get(each.getKey())).name();
            double rate = median(name, "adds/s", each.getValue());
            graph = each.getKey() == IndexKind.GRAPH ? rate : graph;
            if (LISTS.contains(each.getKey()) && graph > 0) {
                beats(name + ": adds/s, over the graph's", rate, graph, 1.5);
            }
        }
    }

    private void judgeSearches(IndexKind kind, String name, Curve own, List<Curve> all) {
        String peer = LISTS.contains(kind) ? "Faiss" : "hnswlib";
        List<Curve> theirs =
                all.stream().filter(curve -> curve.label().startsWith(peer)).toList();
        if (!theirs.isEmpty()) {
            Curve.RECALLS.forEach(recall -> beats(
                    "%s: queries/s at recall %s, over %s's".formatted(name, recall, peer),
                    own.rateAt(recall),
                    Curve.best(theirs, recall),
                    LISTS.contains(kind) ? 1 : 1.5));
        }
        report.atLeast(
                name + ": recall with more effort", own.points().getLast().recall(), Curve.RECALLS.getLast());
    }

    private void judgeDefaults(IndexKind kind, DunlinEngine engine, Truth truth, Table base) throws IOException {
        Engine.Mode mode = engine.modes().getFirst();
        report.atLeast(
                engine.name() + ": recall at the defaults",
                truth.recall(mode.search().run(0).rows()),
                Curve.RECALLS.getFirst());
        report.line("%s: %,.0f queries/s at the defaults", engine.name(), mode.rate(0));
        double bytes = (double) engine.freeAndCountBytes() / base.size();
        if (LISTS.contains(kind) && base.dimensions() == BYTES_GOAL_DIMENSIONS) {
            report.atMost(engine.name() + ": bytes of RAM an element", bytes, 140);
        } else {
            report.line("%s: %,.0f bytes of RAM an element", engine.name(), bytes);
        }
    }
}
