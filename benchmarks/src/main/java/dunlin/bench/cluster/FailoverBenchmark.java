package dunlin.bench.cluster;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "failover",
        description = {
            "Times the pause in writes after SIGKILL of a set's owner, then looks for false failovers.",
            "Of three nodes, one owns the set and one has its replica. A writer goes through the third, and each of the"
                    + " two has a READONLY reader. In odd rounds the owner is also the coordinator. The killed node starts again"
                    + " only after writes have resumed. Last, spinning threads and a full-speed load overload every core."
        })
public final class FailoverBenchmark extends ClusterBenchmark {
    private static final Duration PAUSE = Duration.ofMillis(5);
    private static final int EFFORT = 100;
    private static final int SETS_WRITTEN_AT_KILL = 1000;

    /** Steps that each client completes before the kill, and again after it. */
    private static final int STEPS = 100;

    @Option(names = "--size", paramLabel = "N", description = "Vectors in each set at first.")
    int size = 2_000;

    @Option(
            names = "--sets",
            paramLabel = "N",
            description = "Small sets beside it. A thousand of them are each written once, right after each kill."
                    + " The overload is then left out.")
    int sets;

    @Option(names = "--rounds", paramLabel = "N", description = "Owners to kill.")
    int rounds = 3;

    @Option(names = "--busy-seconds", paramLabel = "N", description = "The length of the overload.")
    int busySeconds = 60;

    private record Round(Caller.Score writes, Caller.Score reads, long lost) {
        Round and(Round other) {
            return new Round(writes.and(other.writes), reads.and(other.reads), lost + other.lost);
        }
    }

    @Override
    void run(Cluster cluster, DatabaseMeter database, Table base, Table queries)
            throws IOException, InterruptedException {
        Round all = round(1, cluster, base, queries);
        for (int number = 2; number <= rounds; number++) {
            all = all.and(round(number, cluster, base, queries));
        }
        report.atMost(
                "longest time without an acknowledged write, in seconds",
                all.writes().longestGap(),
                3);
        report.atMost("acknowledged writes lost", (double) all.lost(), 0);
        report.atMost("replica reads that failed", all.reads().errors(), 0);
        report.below(
                "longest time without a replica read, in seconds", all.reads().longestGap(), 1);
        // The overload needs a set on each node, and small sets leave no slot for a node that has come back.
        if (sets == 0) {
            new Overload(cluster, report).run(base, queries, busySeconds);
        }
    }

    private Round round(int number, Cluster cluster, Table base, Table queries)
            throws IOException, InterruptedException {
        Vectors vectors = first(size, base);
        String coordinator = cluster.coordinator();
        var small = new SmallSets(sets);
        small.write(cluster.node(coordinator), sets);
        String key =
                cluster.create(base.dimensions(), "graph", owner -> owner.equals(coordinator) == (number % 2 == 1));
        cluster.node(coordinator).clients(connections).load(key, vectors, "Q8");
        Cluster.Roles roles = cluster.roles(key);
        Node bystander = cluster.node(roles.bystander());

        Vectors more = base.slice(size, base.size());
        var acknowledged = new BitSet();
        Caller writer = Caller.start(bystander, PAUSE, (client, index) -> {
            client.call("VADD", key, "FP32", more.row(index), size + index);
            acknowledged.set(size + index);
        });
        Clients.Step<RespClient> search = (client, index) -> {
            if (client.search(key, queries.row(index % queries.size()), EFFORT).length < Math.min(size, Truth.COUNT)) {
                throw new BenchFailure("a search found too few elements");
            }
        };
        Caller atReplica = Caller.startReadOnly(cluster.node(roles.replica()), PAUSE, search);
        Caller atBystander = Caller.startReadOnly(bystander, PAUSE, search);
        List<Caller> callers = List.of(writer, atReplica, atBystander);
        awaitSteps("all clients are served", callers);
        double undisturbed = small.write(bystander, SETS_WRITTEN_AT_KILL);
        int slots = cluster.slotsOf(roles.owner());
        cluster.node(roles.owner()).kill();
        double afterKill = small.write(bystander, SETS_WRITTEN_AT_KILL);
        awaitSteps("all clients are served again after the kill", callers);
        Caller.Score writes = writer.stop();
        Caller.Score local = atReplica.stop();
        Caller.Score forwarded = atBystander.stop();

        report.line(
                "Round %d: killed %s, %s; the replica was on %s, and the new owner is %s",
                number,
                roles.owner(),
                roles.owner().equals(coordinator) ? "also the coordinator" : "not the coordinator",
                roles.replica(),
                bystander.api().placement(key).owner());
        describe("writes", writes);
        if (sets > 0) {
            report.line(
                    "  it had %,d slots; one write to each of %,d small sets took %.2f s, and %.2f s before the kill",
                    slots, Math.min(sets, SETS_WRITTEN_AT_KILL), afterKill, undisturbed);
        }
        describe("reads at the replica's node", local);
        describe("reads at the node with no copy", forwarded);
        acknowledged.set(0, size);
        long lost = missing(bystander, key, acknowledged);
        cluster.delete(List.of(key));
        cluster.launch(List.of(roles.owner()));
        return new Round(writes, local.and(forwarded), lost);
    }

    private static void awaitSteps(String what, List<Caller> callers) throws InterruptedException {
        List<Integer> before = callers.stream().map(Caller::successes).toList();
        for (int i = 0; i < callers.size(); i++) {
            Caller caller = callers.get(i);
            int goal = before.get(i) + STEPS;
            Wait.until(what, () -> caller.successes() >= goal);
        }
    }

    private static long missing(Node node, String key, BitSet names) throws IOException {
        try (RespClient client = node.clients(1).connect()) {
            BitSet left = (BitSet) names.clone();
            for (Object name : (List<?>) client.call("VRANGE", key, "-", "+")) {
                left.clear(Integer.parseInt((String) name));
            }
            return left.cardinality();
        }
    }

    private void describe(String what, Caller.Score score) {
        report.line(
                "  %s: %,d, longest gap %.3f s, %s",
                what, score.successes(), score.longestGap(), score.describeErrors());
    }
}
