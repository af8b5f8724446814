package dunlin.bench.capacity;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.host.Tool;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Spread;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "recovery",
        description = {
            "Times the first right answer after SIGKILL and after a clean stop.",
            "Loads a Q8 set until nothing is pending, and kills the node at once. Every restart after the kill begins from"
                    + " the folder as the kill left it. The time runs from /ready to the first answer that holds at least 9 of the"
                    + " 10 exact neighbours. The page cache stays warm, as it does when only a process dies."
        })
public final class RecoveryBenchmark extends Benchmark {
    private static final String KEY = "recovery";
    private static final int EFFORT = 200;
    private static final double RIGHT = 0.9;

    @Option(names = "--size", paramLabel = "N", description = "Vectors to load.")
    int size = 100_000;

    @Option(names = "--restarts", paramLabel = "N", description = "Restarts of each kind.")
    int restarts = 5;

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        Vectors vectors = first(size, base);
        Truth truth = new Truth(vectors, queries.atMost(100));
        Path data = scratch.path("data");
        Path killed = scratch.path("killed");
        Node node = Node.start(scratch, data, Node.Launch.DEFAULT);
        double load = node.clients(connections).load(KEY, vectors, "Q8");
        node.kill();
        report.line("Loaded %,d in %.2f s (%,.0f adds/s)", size, load, size / load);
        Files.move(data, killed);

        double[] afterKill = new double[restarts];
        for (int i = 0; i < restarts; i++) {
            // A node that has recovered may checkpoint, which would make the next recovery an easier one.
            if (i > 0) {
                node.kill();
                Scratch.delete(data);
            }
            Tool.output("cp", "-a", killed.toString(), data.toString());
            PageCache.flush(data);
            node = Node.start(scratch, data, Node.Launch.DEFAULT);
            afterKill[i] = firstRightAnswer("SIGKILL", node, truth);
        }
        double[] afterStop = new double[restarts];
        for (int i = 0; i < restarts; i++) {
            node.stop();
            node = Node.start(scratch, data, Node.Launch.DEFAULT);
            afterStop[i] = firstRightAnswer("a clean stop", node, truth);
        }
        node.kill();
        judge("SIGKILL", Spread.of(afterKill), load, 1 / 4.0);
        judge("a clean stop", Spread.of(afterStop), load, 1 / 50.0);
    }

    private double firstRightAnswer(String cause, Node node, Truth truth) throws IOException, InterruptedException {
        Clients clients = node.clients(connections);
        try (RespClient client = clients.connect()) {
            for (int query = 0; query < truth.queries().size(); query++) {
                int[] answer = client.search(KEY, truth.queries().row(query), EFFORT);
                double seconds = node.secondsSinceReady();
                if (truth.recall(query, answer) >= RIGHT) {
                    long pending = client.pending(KEY);
                    double recall = clients.recall(KEY, truth, EFFORT);
                    clients.awaitLinked(KEY, size);
                    report.line(
                            "  after %s: %.3f s, by answer %d; then %,d pending, recall@10 %.3f at EF %d, none lost",
                            cause, seconds, query + 1, pending, recall, EFFORT);
                    return seconds;
                }
            }
        }
        throw new BenchFailure("no answer was right after " + cause);
    }

    private void judge(String cause, Spread seconds, double load, double goal) {
        report.line("After %s: median %.3f s (%.3f to %.3f)", cause, seconds.median(), seconds.least(), seconds.most());
        report.atMost(
                "first right answer after " + cause + ", as a share of the load time", seconds.median() / load, goal);
    }
}
