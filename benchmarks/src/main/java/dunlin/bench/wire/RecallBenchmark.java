package dunlin.bench.wire;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.driver.ServedSet;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "recall",
        description = {
            "Measures recall@10 of searches with no options, on vectors added in the file's order and on the same shuffled.",
            "One connection adds them, so that the order holds. Run it on the ordered chunks and on WordNet after every change"
                    + " to the graph, the codes or the search."
        })
public final class RecallBenchmark extends Benchmark {
    private static final String KEY = "recall";
    private static final double GOAL = 0.99;
    private static final double MOST_LOST_TO_ORDER = 0.005;
    private static final long SEED = 1;

    @Option(names = "--quantizers", split = ",", paramLabel = "NAME", description = "The quantizers to measure.")
    List<String> quantizers = List.of("Q8", "NOQUANT", "BIN");

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        var truth = new Truth(base, queries);
        List<Integer> inOrder = IntStream.range(0, base.size()).boxed().toList();
        List<Integer> shuffled = new ArrayList<>(inOrder);
        Collections.shuffle(shuffled, new Random(SEED));
        Node node = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
        var set = new ServedSet("Dunlin", node.clients(1), KEY, queries);
        for (String quantizer : quantizers) {
            double ordered = recall(set, base, inOrder, quantizer, truth);
            double mixed = recall(set, base, shuffled, quantizer, truth);
            report.line("%s: %.4f in order, %.4f shuffled", quantizer, ordered, mixed);
            report.atLeast(quantizer + " in order", ordered, GOAL);
            report.atMost(quantizer + " shuffled, less in order", mixed - ordered, MOST_LOST_TO_ORDER);
        }
        node.kill();
    }

    private static double recall(ServedSet set, Table base, List<Integer> order, String quantizer, Truth truth)
            throws IOException, InterruptedException {
        try (RespClient client = set.clients().connect()) {
            client.call("DEL", KEY);
        }
        set.clients().put(KEY, new Table(order.stream().map(base::row).toList()), quantizer, order::get);
        set.clients().awaitLinked(KEY, base.size());
        return truth.recall(set.answers());
    }
}
