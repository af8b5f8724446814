package dunlin.bench.wire;

import dunlin.bench.data.Blend;
import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.Peer;
import dunlin.bench.driver.RespClient;
import dunlin.bench.driver.ServedSet;
import dunlin.bench.harness.Comparison;
import dunlin.bench.harness.Curve;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.Spread;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

@Command(
        name = "wire",
        description = {
            "Compares a node with another server over RESP, both with default set options, and the node's HTTP with its RESP.",
            "It measures durable adds in one pipeline, queries/s against recall and under filters with one request in flight on"
                    + " each connection, and search latency while 1,000 adds/s go in. The peer counts with the better of its"
                    + " threading modes. Start Redis with --appendonly yes --appendfsync always.",
            Blend.METHOD
        })
public final class WireBenchmark extends Comparison {
    private static final double SECONDS = 1;
    private static final int WARM_UP_SECONDS = 10;
    private static final int FILTERED_QUERIES = 200;

    @Option(
            names = "--peer",
            required = true,
            showDefaultValue = Visibility.NEVER,
            paramLabel = "HOST:PORT",
            description = Peer.FLAG_HELP)
    String peer = "";

    @Option(names = "--size", paramLabel = "N", description = "The most vectors to load.")
    int size = 100_000;

    @Option(
            names = "--loads",
            paramLabel = "N",
            description = "Turns that each takes at loading. --rounds counts the other turns.")
    int loads = 3;

    @Override
    protected void run(Scratch scratch, Table all, Table queries) throws IOException, InterruptedException {
        Vectors base = all.atMost(size);
        Clients peerClients = Peer.at(peer, connections);
        String version;
        try (RespClient client = peerClients.connect()) {
            version = client.info("server", "redis_version");
        }
        var added = new Blend(all, MixedLoad.ADDS * (rounds + 1) * ServedSet.THREADINGS.size());
        var truth = new Truth(base, queries);
        var theirs = new ServedSet("Peer " + version, peerClients, Peer.borrowKey(peerClients, scratch), queries);
        Node node = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
        var ours = new ServedSet("Dunlin", node.clients(connections), "wire", queries);

        compareLoads(ours, theirs, base);
        compareCurves(ours, theirs, truth, node.api().base());
        compareFiltered(ours, theirs, base, 100, 10);
        compareFiltered(ours, theirs, base, 10, 20);
        compareFiltered(ours, theirs, base, 1, 20);
        compareMixed(ours, theirs, added);
        node.stop();
        Node restarted = Node.start(scratch, scratch.path("data"), Node.Launch.DEFAULT);
        ColdStart.measure(restarted, ours, report);
        restarted.kill();
    }

    private void compareLoads(ServedSet ours, ServedSet theirs, Vectors base) throws IOException, InterruptedException {
        double[] ourRates = new double[loads];
        double[] theirRates = new double[loads];
        for (int round = 0; round < loads; round++) {
            ourRates[round] = ours.load(base);
            theirRates[round] = theirs.load(base);
        }
        beats(
                "durable adds/s until linked, over the peer's",
                median(ours.server(), "adds/s", ourRates),
                median(theirs.server(), "adds/s", theirRates),
                7);
    }

    private void compareCurves(ServedSet ours, ServedSet theirs, Truth truth, URI http)
            throws IOException, InterruptedException {
        List<Curve.Contender> contenders =
                new ArrayList<>(List.of(overResp(ours, List.of(), truth), overHttp(ours, http, truth)));
        for (Curve.Contender contender : contenders) {
            // Not counted: the JVMs compile each path.
            for (int second = 0; second < WARM_UP_SECONDS; second++) {
                contender.queriesPerSecond().at(Truth.COUNT);
            }
        }
        ServedSet.THREADINGS.forEach(threading -> contenders.add(overResp(theirs, threading, truth)));
        List<Curve> curves = Curve.measure(contenders, rounds);
        show("Queries a second, over the wire on " + connections + " connections", curves);
        Curve resp = curves.getFirst();
        List<Curve> peers = curves.subList(2, curves.size());
        beats("queries/s at recall 0.95, over the peer's", resp.rateAt(0.95), Curve.best(peers, 0.95), 4);
        beats("queries/s at recall 0.99, over the peer's", resp.rateAt(0.99), Curve.best(peers, 0.99), 5);
        beats("HTTP queries/s at recall 0.99, over RESP's", curves.get(1).rateAt(0.99), resp.rateAt(0.99), 0.5);
    }

    private static Curve.Contender overResp(ServedSet set, List<Object> threading, Truth truth) {
        return new Curve.Contender(
                set.server() + (threading.isEmpty() ? "" : " " + threading.getFirst()),
                effort -> truth.recall(set.answers("EF", effort)),
                effort -> set.rate(set.searches(threading, "EF", effort), SECONDS));
    }

    private static Curve.Contender overHttp(ServedSet set, URI base, Truth truth) {
        int count = set.queries().size();
        IntFunction<List<byte[]>> searches = effort -> IntStream.range(0, count)
                .mapToObj(query ->
                        HttpSearches.encode(base, set.key(), set.queries().row(query), effort))
                .toList();
        return new Curve.Contender(
                set.server() + " HTTP",
                effort -> {
                    List<int[]> answers = new ArrayList<>();
                    try (var client = new HttpSearches(base)) {
                        for (byte[] search : searches.apply(effort)) {
                            answers.add(HttpSearches.rows(client.exchange(search)));
                        }
                    }
                    return truth.recall(answers);
                },
                effort -> {
                    List<byte[]> requests = searches.apply(effort);
                    return set.clients()
                            .perSecond(
                                    () -> new HttpSearches(base),
                                    new AtomicInteger(),
                                    SECONDS,
                                    (client, i) -> client.exchange(requests.get(i % count)));
                });
    }

    /** Both run at their defaults. Our rate counts only if it comes with a recall of 0.99. */
    private void compareFiltered(ServedSet ours, ServedSet theirs, Vectors base, int lots, double goal)
            throws InterruptedException {
        int[] matches = IntStream.range(0, base.size())
                .filter(row -> row % ServedSet.LOTS < lots)
                .toArray();
        Vectors queries = ours.queries()
                .slice(0, Math.min(FILTERED_QUERIES, ours.queries().size()));
        var truth =
                new Truth(new Table(IntStream.of(matches).mapToObj(base::row).toList()), queries);
        Object[] filter = {"FILTER", ".lot < " + lots};
        List<ServedSet> sets = List.of(ours.withQueries(queries), theirs.withQueries(queries));
        double[][] rates = new double[sets.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int who = 0; who < sets.size(); who++) {
                for (List<Object> threading : ServedSet.THREADINGS) {
                    double rate = sets.get(who).rate(sets.get(who).searches(threading, filter), SECONDS);
                    rates[who][round] = Math.max(rates[who][round], rate);
                }
            }
        }
        String share = 100.0 * lots / ServedSet.LOTS + "%";
        double[] recalls = new double[sets.size()];
        double[] medians = new double[sets.size()];
        for (int who = 0; who < sets.size(); who++) {
            recalls[who] = truth.recall(sets.get(who).answers(filter).stream()
                    .map(rows -> IntStream.of(rows)
                            .map(row -> Arrays.binarySearch(matches, row))
                            .toArray())
                    .toList());
            String name = String.format(
                    Locale.ROOT, "%s, %s match, recall %.4f", sets.get(who).server(), share, recalls[who]);
            medians[who] = median(name, "queries/s", rates[who]);
        }
        beats(
                "queries/s where " + share + " match, over the peer's",
                recalls[0] >= 0.99 ? medians[0] : 0,
                medians[1],
                goal);
    }

    private void compareMixed(ServedSet ours, ServedSet theirs, Vectors added) throws InterruptedException {
        int modes = ServedSet.THREADINGS.size();
        List<ServedSet> sets = List.of(ours, theirs);
        double[][][] p99 = new double[sets.size()][modes][rounds];
        // The first round is not counted: single adds take another path than a pipeline, which the JVM has yet to
        // compile.
        for (int turn = 0; turn < (rounds + 1) * modes; turn++) {
            for (int who = 0; who < sets.size(); who++) {
                Vectors vectors = added.slice(turn * MixedLoad.ADDS, MixedLoad.ADDS);
                MixedLoad load = MixedLoad.run(sets.get(who), turn % modes, vectors, turn + "-");
                if (turn >= modes) {
                    p99[who][turn % modes][turn / modes - 1] = load.latencies().p99();
                    report.line(
                            "%s %s, %d searches/s beside %,.0f adds/s: median %.2f ms, p99 %.2f ms",
                            sets.get(who).server(),
                            ServedSet.THREADINGS.get(turn % modes),
                            MixedLoad.SEARCHES_PER_SECOND,
                            load.addsPerSecond(),
                            load.latencies().median(),
                            load.latencies().p99());
                }
            }
        }
        double ourP99 = Spread.of(
                        Stream.of(p99[0]).flatMapToDouble(Arrays::stream).toArray())
                .median();
        double theirP99 = Stream.of(p99[1])
                .mapToDouble(mode -> Spread.of(mode).median())
                .min()
                .orElseThrow();
        beats("the peer's search p99 beside adds, over ours", theirP99, ourP99, 2);
    }
}
