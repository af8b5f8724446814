package dunlin.bench.cluster;

import dunlin.bench.data.Table;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Writes as fast as the cluster allows, to flat sets, so that no time goes into linking. */
record WriteCeiling(Cluster cluster, DatabaseMeter database, Table base, Report report, int seconds) {
    private static final int SETS = 48;
    private static final int BATCH = 1_000;
    private static final int BATCH_SETS_PER_NODE = 2;
    private static final Duration WARM_UP = Duration.ofSeconds(2);

    private record Writer(String node, String key) {}

    /** Written sets stay until the end, since their clean-up would count as the work of the next step. */
    void run() throws IOException, InterruptedException {
        List<Writer> spread = new ArrayList<>();
        // In blocks, since new sets may go to the nodes in turn, and then no add would be forwarded.
        for (String node : Cluster.NAMES) {
            for (int i = 0; i < SETS / Cluster.NAMES.size(); i++) {
                spread.add(new Writer(node, cluster.create(base.dimensions(), "flat")));
            }
        }
        measure("Single adds to " + SETS + " sets, a connection each, through all nodes", spread, 1);
        measure("Single adds on one connection, at the owner", atOwners(Cluster.NAMES.subList(0, 1), 1), 1);
        List<Writer> bulk = atOwners(Cluster.NAMES, BATCH_SETS_PER_NODE);
        measure("Pipelines of " + BATCH + " adds to " + bulk.size() + " sets, at their owners", bulk, BATCH);
    }

    private List<Writer> atOwners(List<String> nodes, int setsPerNode) throws IOException, InterruptedException {
        List<Writer> writers = new ArrayList<>();
        for (int i = 0; i < setsPerNode; i++) {
            for (String node : nodes) {
                writers.add(new Writer(node, cluster.create(base.dimensions(), "flat", node::equals)));
            }
        }
        return writers;
    }

    private void measure(String title, List<Writer> writers, int batch) throws IOException, InterruptedException {
        var acknowledged = new LongAdder();
        List<Caller> callers = writers.stream()
                .map(writer -> Caller.start(cluster.node(writer.node()), Duration.ZERO, (client, index) -> {
                    for (int row = index * batch; row < (index + 1) * batch; row++) {
                        client.send("VADD", writer.key(), "FP32", base.row(row % base.size()), row);
                    }
                    for (int i = 0; i < batch; i++) {
                        client.receive();
                        acknowledged.increment();
                    }
                }))
                .toList();
        Thread.sleep(WARM_UP);
        DatabaseMeter.Reading before = database.read();
        long addsBefore = acknowledged.sum();
        Stopwatch watch = Stopwatch.start();
        Thread.sleep(Duration.ofSeconds(seconds));
        DatabaseMeter.Reading after = database.read();
        double adds = (double) (acknowledged.sum() - addsBefore);
        double elapsed = watch.seconds();
        Caller.Score score = Caller.stop(callers);

        double commits = (double) (after.commits() - before.commits());
        double bytes = (double) (after.bytes() - before.bytes());
        int vectorBytes = base.dimensions() * Float.BYTES;
        report.line("%s: %s", title, score.describeErrors());
        report.line(
                "  %,.0f adds/s, or %.1f MB/s of vectors, in %,.0f commits/s",
                adds / elapsed, adds * vectorBytes / elapsed / 1e6, commits / elapsed);
        report.line(
                "  %s: %.1f MB/s, or %,.0f bytes for each vector of %,d",
                database.bytesName(), bytes / elapsed / 1e6, bytes / adds, vectorBytes);
    }
}
