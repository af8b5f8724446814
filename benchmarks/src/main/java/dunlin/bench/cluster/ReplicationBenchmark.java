package dunlin.bench.cluster;

import dunlin.bench.data.Table;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Latencies;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "replication",
        description = {
            "Measures replica lag, the cost of a hop between nodes, and how much the database takes.",
            "Adds go to a Q8 set's owner on a fixed schedule. Lag runs from an add's acknowledgement until a READONLY VCARD"
                    + " at the replica's node counts it. That is asked about every millisecond, which the figures include."
                    + " Commits and bytes are the database's own counts, checkpoints included. Every set has one replica."
        })
public final class ReplicationBenchmark extends ClusterBenchmark {
    private static final long MOST_ADDS = 10_000_000;

    @Option(names = "--rate", paramLabel = "N", description = "Adds per second while lag is measured.")
    int rate = 1_000;

    @Option(names = "--warm-up", paramLabel = "N", description = "Seconds of adds before lag is measured.")
    int warmUpSeconds = 20;

    @Option(names = "--lag-seconds", paramLabel = "N", description = "Seconds for which lag is measured.")
    int lagSeconds = 20;

    @Option(names = "--seconds", paramLabel = "N", description = "Seconds for each of the other measurements.")
    int seconds = 7;

    @Override
    void run(Cluster cluster, DatabaseMeter database, Table base, Table queries)
            throws IOException, InterruptedException {
        long adds = rate * ((long) warmUpSeconds + lagSeconds);
        if (adds > MOST_ADDS) {
            throw new BenchFailure("--rate, --warm-up and --lag-seconds may come to at most " + MOST_ADDS + " adds");
        }
        String key = cluster.create(base.dimensions(), "graph");
        Cluster.Roles roles = cluster.roles(key);
        ReplicaLag.Result result = new ReplicaLag(key, base.slice(0, (int) adds), rate)
                .measure(cluster.node(roles.owner()), cluster.node(roles.replica()), rate * warmUpSeconds);
        report.line("%,d adds/s for %d s, after %d s to warm up", rate, lagSeconds, warmUpSeconds);
        describe("from due to acknowledged", result.writes());
        describe("from acknowledged to seen at the replica", result.lag());
        report.atLeast("adds/s achieved", Math.rint(result.addsPerSecond()), 0.98 * rate);
        report.below("replica lag at p99, in ms", result.lag().p99(), 50);

        new HopCost(key, queries, report).run(cluster, seconds);
        new WriteCeiling(cluster, database, base, report, seconds).run();
    }

    private void describe(String what, Latencies times) {
        report.line("  %s: p50 %.1f ms, p99 %.1f ms, max %.1f ms", what, times.median(), times.p99(), times.most());
    }
}
