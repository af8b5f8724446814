package dunlin.bench.cluster;

import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.Latencies;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Stopwatch;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;

/** Times the same commands by each way to a set, one command at a time. */
final class HopCost {
    private static final int EFFORT = 100;

    /** Medians, in milliseconds. */
    private record Times(double search, double size, double ping) {}

    private record Route(
            RespClient client, LongStream.Builder searches, LongStream.Builder sizes, LongStream.Builder pings) {
        Route(RespClient client) {
            this(client, LongStream.builder(), LongStream.builder(), LongStream.builder());
        }

        Times medians() {
            return new Times(median(searches), median(sizes), median(pings));
        }

        private static double median(LongStream.Builder nanos) {
            return Latencies.ofNanos(nanos.build()).median();
        }
    }

    private final String key;
    private final Vectors queries;
    private final Report report;

    HopCost(String key, Vectors queries, Report report) {
        this.key = key;
        this.queries = queries;
        this.report = report;
    }

    void run(Cluster cluster, int seconds) throws IOException, InterruptedException {
        Cluster.Roles roles = cluster.roles(key);
        Clients bystander = cluster.node(roles.bystander()).clients(1);
        try (RespClient owner = cluster.node(roles.owner()).clients(1).connect();
                RespClient replica = cluster.node(roles.replica()).clients(1).connect();
                RespClient toOwner = bystander.connect();
                RespClient toReplica = bystander.connect()) {
            replica.readFromReplicas();
            toReplica.readFromReplicas();
            Wait.until("both copies are linked", () -> owner.pending(key) + replica.pending(key) == 0);
            List<RespClient> clients = List.of(owner, toOwner, replica, toReplica);
            // The first pass only warms up.
            measure(clients, seconds);
            List<Times> times = measure(clients, seconds);
            report.line("%-42s %8s %8s %8s", "Median latency in ms, at EF " + EFFORT, "VSIM", "VCARD", "PING");
            compare("at the owner", times.get(0), "through the node with no copy", times.get(1));
            compare("READONLY at the replica", times.get(2), "READONLY through the node with no copy", times.get(3));
        }
    }

    /** The routes take turns in a random order, so that neither drift nor a cache warmed by the last favours one. */
    private List<Times> measure(List<RespClient> clients, int seconds) throws IOException {
        List<Route> routes = clients.stream().map(Route::new).toList();
        List<Route> turns = new ArrayList<>(routes);
        var random = new Random(1);
        Stopwatch watch = Stopwatch.start();
        for (int query = 0; watch.seconds() < seconds; query++) {
            float[] vector = queries.row(query % queries.size());
            Collections.shuffle(turns, random);
            for (Route route : turns) {
                RespClient client = route.client();
                route.searches().add(time(client, "VSIM", key, "FP32", vector, "COUNT", Truth.COUNT, "EF", EFFORT));
                route.sizes().add(time(client, "VCARD", key));
                route.pings().add(time(client, "PING"));
            }
        }
        return routes.stream().map(Route::medians).toList();
    }

    private static long time(RespClient client, Object... command) throws IOException {
        long start = System.nanoTime();
        client.call(command);
        return System.nanoTime() - start;
    }

    private void compare(String nearName, Times near, String farName, Times far) {
        String row = "  %-40s %8.3f %8.3f %8.3f";
        report.line(row, nearName, near.search(), near.size(), near.ping());
        report.line(row, farName, far.search(), far.size(), far.ping());
        report.line(
                row,
                "  the hop adds",
                far.search() - near.search(),
                far.size() - near.size(),
                far.ping() - near.ping());
    }
}
