package dunlin.bench.cluster;

import dunlin.bench.driver.Clients;
import dunlin.bench.driver.HttpApi;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Three nodes on one database, which holds no set before or after. */
final class Cluster {
    static final List<String> NAMES = List.of("node-1", "node-2", "node-3");

    /** Only sets that are named so are ever deleted. */
    static final String PREFIX = "dunlin-bench-";

    private static final int MOST_TRIES = 300;

    /** The part that each node plays for a set with one replica. */
    record Roles(String owner, String replica, String bystander) {}

    private final Scratch scratch;
    private final String jdbcUrl;
    private final List<Node.Ports> ports;
    private final Map<String, Node> nodes = new ConcurrentHashMap<>();
    private final AtomicBoolean holdsSets = new AtomicBoolean();
    private int created;

    private Cluster(Scratch scratch, String jdbcUrl) throws IOException {
        this.scratch = scratch;
        this.jdbcUrl = jdbcUrl;
        ports = Node.Ports.free(NAMES.size());
    }

    static Cluster start(Scratch scratch, String jdbcUrl) throws IOException, InterruptedException {
        var cluster = new Cluster(scratch, jdbcUrl);
        cluster.launch(NAMES);
        // A run that was killed leaves its sets behind.
        cluster.deleteAllSets();
        try (RespClient client = cluster.first().clients(1).connect()) {
            if (((String) client.call("INFO", "keyspace")).contains("keys=")) {
                cluster.stop();
                throw new BenchFailure("--jdbc-url must name a database that holds no sets");
            }
        }
        // The benchmarks choose their owners.
        cluster.rebalance(false);
        return cluster;
    }

    /** Starts nodes that are not running, and waits until every node sees all as up. */
    void launch(List<String> names) throws IOException, InterruptedException {
        String seeds = ports.stream().map(at -> Node.HOST + ":" + at.cluster()).collect(Collectors.joining(","));
        for (String name : names) {
            var launch = new Node.Launch("", List.of(), List.of("--node=" + name, "--join=" + seeds));
            Node.Ports at = ports.get(NAMES.indexOf(name));
            nodes.put(name, new Node(scratch, scratch.path(name), launch, at, Map.of("DUNLIN_JDBC_URL", jdbcUrl)));
        }
        // Anew each time, so that after a failure it comes before the end of any node.
        scratch.own(this::deleteSetsOnce);
        for (String name : names) {
            node(name).awaitReady();
        }
        for (String name : NAMES) {
            Wait.until(name + " sees three nodes, all up", () -> {
                List<HttpApi.Member> members = node(name).api().members();
                return members.size() == NAMES.size() && members.stream().allMatch(HttpApi.Member::isUp);
            });
        }
    }

    int slotsOf(String name) throws IOException, InterruptedException {
        return first().api().members().stream()
                .filter(member -> member.name().equals(name))
                .mapToInt(HttpApi.Member::slots)
                .sum();
    }

    Node node(String name) {
        Node node = nodes.get(name);
        if (node == null) {
            throw new BenchFailure("the cluster names a node '" + name + "' that the benchmark did not start");
        }
        return node;
    }

    String coordinator() throws IOException, InterruptedException {
        return first().api().members().stream()
                .filter(HttpApi.Member::coordinator)
                .findFirst()
                .orElseThrow(() -> new BenchFailure("the cluster has no coordinator"))
                .name();
    }

    /** Creates an empty set, and gives its key. */
    String create(int dimensions, String index) throws IOException, InterruptedException {
        return create(Map.of("dimensions", dimensions, "index", index));
    }

    String create(Map<String, ?> settings) throws IOException, InterruptedException {
        String key = PREFIX + created++;
        holdsSets.set(true);
        first().api().send("PUT", "/v1/sets/" + key, settings);
        return key;
    }

    /** A client cannot choose a set's owner, so this creates sets until one lands well. */
    String create(int dimensions, String index, Predicate<String> isGoodOwner)
            throws IOException, InterruptedException {
        List<String> misplaced = new ArrayList<>();
        while (misplaced.size() < MOST_TRIES) {
            String key = create(dimensions, index);
            if (isGoodOwner.test(first().api().placement(key).owner())) {
                delete(misplaced);
                return key;
            }
            misplaced.add(key);
        }
        throw new BenchFailure("none of " + MOST_TRIES + " new sets went to the node that was wanted");
    }

    /** Waits until the set's replica has caught up. */
    Roles roles(String key) throws InterruptedException {
        List<String> holders = new ArrayList<>();
        Wait.until("the replica of " + key + " has caught up", () -> {
            HttpApi.Placement placement = first().api().placement(key);
            return placement.caughtUp().size() == 1
                    && holders.addAll(
                            List.of(placement.owner(), placement.caughtUp().getFirst()));
        });
        String bystander = NAMES.stream()
                .filter(name -> !holders.contains(name))
                .findFirst()
                .orElseThrow();
        return new Roles(holders.getFirst(), holders.getLast(), bystander);
    }

    void deleteAllSets() throws IOException {
        try (RespClient client = first().clients(1).connect()) {
            delete((List<?>) client.call("KEYS", PREFIX + "*"));
        }
    }

    /** Stops cleanly, so that the next cluster on this database waits for nothing. */
    void stop() throws IOException, InterruptedException {
        deleteSetsOnce();
        rebalance(true);
        for (String name : NAMES.reversed()) {
            if (node(name).isAlive()) {
                node(name).stop();
            }
        }
    }

    private void rebalance(boolean on) throws IOException, InterruptedException {
        first().api().send("PATCH", "/v1/cluster/settings", Map.of("rebalance", on));
    }

    private void deleteSetsOnce() throws IOException {
        if (holdsSets.getAndSet(false)) {
            deleteAllSets();
        }
    }

    void delete(List<?> keys) throws IOException {
        try (RespClient client = first().clients(1).connect()) {
            for (int from = 0; from < keys.size(); from += Clients.PIPELINE) {
                List<?> batch = keys.subList(from, Math.min(keys.size(), from + Clients.PIPELINE));
                for (Object key : batch) {
                    client.send("DEL", key);
                }
                for (int i = 0; i < batch.size(); i++) {
                    client.receive();
                }
            }
        }
    }

    private Node first() {
        return NAMES.stream()
                .map(this::node)
                .filter(Node::isAlive)
                .findFirst()
                .orElseThrow(() -> new BenchFailure("every node has exited"));
    }
}
