package dunlin.bench.mix;

import dunlin.bench.data.Blend;
import dunlin.bench.data.Table;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.Peer;
import dunlin.bench.harness.Benchmark;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.Spread;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "mix",
        description = {
            "Measures what applications do all day, beside Redis and pgvector: single durable writes, and searches whose filter"
                    + " is new each time while 200 elements a second are overwritten.",
            "An element has one of 1,000 tenants and a price. A range takes 5%% to 55%% of the prices. Searches are at the defaults.",
            PgvectorStore.METHOD,
            Blend.METHOD
        })
public final class MixBenchmark extends Benchmark {
    private static final int MANY_CONNECTIONS = 32;
    private static final int WARM_UP_ROUNDS = 2;
    private static final double MOST_FALL = 2.5;

    @Option(names = "--peer", paramLabel = "HOST:PORT", description = Peer.FLAG_HELP)
    @Nullable
    String peer;

    @Option(
            names = "--pgvector",
            paramLabel = "JDBC_URL",
            description = "An idle PostgreSQL with pgvector 0.8 or later. One table is made there, and dropped.")
    @Nullable
    String pgvector;

    @Option(names = "--size", paramLabel = "N", description = "Elements in a set. Those that the file lacks are made.")
    int size = 100_000;

    @Option(
            names = "--large",
            paramLabel = "N",
            description = "Also runs a second node with this many, and judges how far each rate falls.")
    @Nullable
    Integer large;

    @Option(names = "--rounds", paramLabel = "N", description = "Turns that each takes. A figure is their median.")
    int rounds = 5;

    @Option(names = "--seconds", paramLabel = "N", description = "The length of a turn.")
    int seconds = 1;

    private final List<Shopper> shoppers = new ArrayList<>();
    private final List<Node> nodes = new ArrayList<>();
    private double worstFall;

    private interface Turn {
        /** @param round from 0, with those that only warm up */
        double rate(Shopper shopper, int round) throws IOException, InterruptedException;
    }

    @Override
    protected void run(Scratch scratch, Table base, Table queries) throws IOException, InterruptedException {
        for (Store store : stores(scratch, base)) {
            shoppers.add(new Shopper(store, queries, seconds));
        }
        compare("load, until indexed", 0, 0, 1, (shopper, _) -> shopper.load());
        for (Shopper shopper : shoppers) {
            report.line(
                    "%s: recall@10 %.3f with no filter, %.3f by tenant, %.3f by range",
                    shopper.store().name(),
                    shopper.recall(Condition::none),
                    shopper.recall(Condition::tenant),
                    shopper.recall(Condition::range));
        }
        compare("searches, 1 connection", 0, (shopper, _) -> shopper.searches(1, Condition::none));
        compare(
                "searches beside writes",
                5,
                (shopper, _) -> shopper.searchesBesideWrites(connections, Condition::none));
        compare(
                "a new tenant each search",
                50,
                (shopper, _) -> shopper.searchesBesideWrites(connections, Condition::tenant));
        compare(
                "a new range each search",
                15,
                (shopper, _) -> shopper.searchesBesideWrites(connections, Condition::range));
        compare("adds, 1 connection", 1.5, (shopper, _) -> shopper.adds(1));
        compare("adds, 32 connections", 7, (shopper, _) -> shopper.adds(MANY_CONNECTIONS));
        compare("overwrites, 32 connections", 0, (shopper, _) -> shopper.overwrites(MANY_CONNECTIONS));
        compare(
                "removes, 32 connections",
                0,
                (shopper, round) -> shopper.removes(MANY_CONNECTIONS, round, WARM_UP_ROUNDS + rounds));
        if (large != null) {
            report.atMost("the worst fall of a rate in the large set", worstFall, MOST_FALL);
        }
        for (Node node : nodes) {
            node.kill();
        }
    }

    /** Ours first, then the peer if there is one, and the large one last. */
    private List<Store> stores(Scratch scratch, Table base) throws IOException, InterruptedException {
        var catalogue = new Catalogue(base, size);
        List<Store> stores = new ArrayList<>(List.of(ours(scratch, "Dunlin", catalogue)));
        if (peer != null) {
            Clients clients = Peer.at(peer, connections);
            stores.add(new RespStore("Peer", catalogue, clients, Peer.borrowKey(clients, scratch)));
        }
        if (pgvector != null) {
            var table = new PgvectorStore(pgvector, catalogue);
            scratch.own(table);
            stores.add(table);
        }
        if (large != null) {
            stores.add(ours(scratch, "Large", new Catalogue(base, large)));
        }
        return stores;
    }

    private Store ours(Scratch scratch, String name, Catalogue catalogue) throws IOException, InterruptedException {
        nodes.add(Node.start(scratch, scratch.path(name), Node.Launch.DEFAULT));
        return new RespStore(name, catalogue, nodes.getLast().clients(connections), "mix");
    }

    private void compare(String work, double goal, Turn turn) throws IOException, InterruptedException {
        compare(work, goal, WARM_UP_ROUNDS, rounds, turn);
    }

    /** @param goal for our rate over the peer's, or 0 if there is none */
    private void compare(String work, double goal, int uncounted, int counted, Turn turn)
            throws IOException, InterruptedException {
        double[][] rates = new double[shoppers.size()][counted];
        for (int round = 0; round < uncounted + counted; round++) {
            for (int who = 0; who < shoppers.size(); who++) {
                rates[who][Math.max(0, round - uncounted)] = turn.rate(shoppers.get(who), round);
                shoppers.get(who).store().settle();
            }
        }
        report.line("%s", work);
        double ours = Spread.of(rates[0]).median();
        for (int who = 0; who < shoppers.size(); who++) {
            Spread rate = Spread.of(rates[who]);
            report.line(
                    "  %-8s %,7.0f/s (%,.0f to %,.0f); Dunlin over it: %.2f",
                    shoppers.get(who).store().name(), rate.median(), rate.least(), rate.most(), ours / rate.median());
        }
        worstFall =
                Math.max(worstFall, ours / Spread.of(rates[rates.length - 1]).median());
        if (peer != null && goal > 0) {
            report.atLeast(
                    work + ", over the peer's", ours / Spread.of(rates[1]).median(), goal);
        }
    }
}
