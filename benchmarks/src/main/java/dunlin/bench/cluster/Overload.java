package dunlin.bench.cluster;

import dunlin.bench.data.Table;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.HttpApi;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Stopwatch;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Keeps every core more than busy, and watches whether the cluster takes a slow node for a dead one. */
final class Overload {
    private static final int SPINNERS_PER_CORE = 2;
    private static final int EFFORT = 200;
    private static final Duration INTERVAL = Duration.ofSeconds(1);

    private final Cluster cluster;
    private final Report report;
    private final Map<String, String> owners = new HashMap<>();
    private final Set<String> moved = new TreeSet<>();
    private final Set<String> left = new TreeSet<>();
    private final Set<String> doubts = new TreeSet<>();
    private volatile boolean spinning = true;

    Overload(Cluster cluster, Report report) {
        this.cluster = cluster;
        this.report = report;
    }

    void run(Table base, Table queries, int seconds) throws IOException, InterruptedException {
        for (String name : Cluster.NAMES) {
            owners.put(cluster.create(base.dimensions(), "graph", name::equals), name);
        }
        List<Caller> writers = new ArrayList<>();
        List<Caller> readers = new ArrayList<>();
        owners.forEach((key, owner) -> {
            writers.add(
                    Caller.start(cluster.node(owner), Duration.ZERO, (client, batch) -> add(client, key, base, batch)));
            for (String name : Cluster.NAMES) {
                readers.add(Caller.start(
                        cluster.node(name),
                        Duration.ZERO,
                        (client, index) -> client.search(key, queries.row(index % queries.size()), EFFORT)));
            }
        });
        int spinners = SPINNERS_PER_CORE * Runtime.getRuntime().availableProcessors();
        for (int i = 0; i < spinners; i++) {
            Thread.ofPlatform().daemon().start(this::spin);
        }
        Stopwatch watch = Stopwatch.start();
        while (watch.seconds() < seconds) {
            Thread.sleep(INTERVAL);
            look();
        }
        spinning = false;
        Caller.Score writes = Caller.stop(writers);
        Caller.Score reads = Caller.stop(readers);
        Wait.until("every node that runs describes the cluster", this::look);

        report.line("Overload for %d s, with %d spinning threads", seconds, spinners);
        report.line("  adds: %,d, %s", writes.successes() * Clients.PIPELINE, writes.describeErrors());
        report.line("  searches: %,d, %s", reads.successes(), reads.describeErrors());
        report.line("  signs of doubt: %s", doubts.isEmpty() ? "none" : String.join("; ", doubts));
        report.atMost("sets whose owner changed under overload", moved.size(), 0);
        report.atMost("nodes that left under overload", left.size(), 0);
    }

    /** Overwrites once the base vectors are used up, so that a long run needs no more memory. */
    private static void add(RespClient client, String key, Table base, int batch) throws IOException {
        for (int i = 0; i < Clients.PIPELINE; i++) {
            int row = (batch * Clients.PIPELINE + i) % base.size();
            client.send("VADD", key, "FP32", base.row(row), row);
        }
        for (int i = 0; i < Clients.PIPELINE; i++) {
            client.receive();
        }
    }

    private void spin() {
        while (spinning) {
            Thread.onSpinWait();
        }
    }

    /** Tells whether every node that runs has answered. */
    private boolean look() throws InterruptedException {
        boolean answered = true;
        for (String name : Cluster.NAMES) {
            if (!cluster.node(name).isAlive()) {
                left.add(name);
                continue;
            }
            try {
                lookThrough(cluster.node(name).api());
            } catch (IOException e) {
                doubts.add(name + " did not describe the cluster");
                answered = false;
            }
        }
        return answered;
    }

    private void lookThrough(HttpApi api) throws IOException, InterruptedException {
        List<HttpApi.Member> members = api.members();
        members.stream()
                .filter(member -> !member.isUp())
                .forEach(member -> doubts.add(member.name() + " was " + member.state()));
        List<String> listed = members.stream().map(HttpApi.Member::name).toList();
        // By number too, since a node that is slow to answer may be listed without its name.
        if (listed.size() < Cluster.NAMES.size()) {
            Cluster.NAMES.stream().filter(name -> !listed.contains(name)).forEach(left::add);
        }
        for (Map.Entry<String, String> set : owners.entrySet()) {
            if (!api.placement(set.getKey()).owner().equals(set.getValue())) {
                moved.add(set.getKey());
            }
        }
    }
}
