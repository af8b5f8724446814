package dunlin.faults;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a fault has to work with: a cluster under load, and seeded choices.
 *
 * @param overlap null if no other fault strikes, and then the cluster is whole at first
 */
record Scene(
        Cluster cluster,
        Keys keys,
        Workload workload,
        History history,
        Random random,
        Duration failover,
        @Nullable Overlap overlap) {
    private static final int FAILOVERS_BESIDE_ANOTHER = 2;

    /** The longest wait for a crashed node's lease, which is that of the release. */
    private static final double FAILOVERS_IN_A_TAKEOVER = 5.0 / 8;

    Scene within(Overlap others, Random own) {
        return new Scene(cluster, keys, workload, history, own, failover, others);
    }

    <T> T pick(List<T> choices) {
        return Workload.pick(choices, random);
    }

    /** The node that this fault may harm, which is the one that it wants unless another fault has that. */
    Member take(Member wanted) {
        return overlap == null ? wanted : overlap.take(wanted);
    }

    /** The nodes to work through: all but this one, and those that other faults have taken. */
    List<Member> bystanders(Member victim) {
        return spared().stream().filter(member -> member != victim).toList();
    }

    /**
     * Waits for what the cluster owes while the fault lasts. Beside another fault it may owe nothing until both have
     * healed, so there the wait just ends after a while.
     */
    void await(String goal, BooleanSupplier condition) {
        long deadline = System.nanoTime() + failover.toNanos() * FAILOVERS_BESIDE_ANOTHER;
        Wait.until(goal, () -> (overlap != null && System.nanoTime() > deadline) || condition.getAsBoolean());
    }

    void awaitWhole() {
        awaitAfterStarts("the cluster to be whole", new Convergence(cluster)::requireWhole);
    }

    /**
     * Repeats an attempt that needs every node to run. Once any takeover is over, load tests nothing new until a starting
     * node comes to join, and on a busy machine it would starve that start. So the clients slow down for that time.
     */
    void awaitAfterStarts(String goal, Runnable attempt) {
        long takenOver = System.nanoTime() + (long) (failover.toNanos() * FAILOVERS_IN_A_TAKEOVER);
        Wait.forSuccess(goal, () -> {
            List<Member> starting =
                    cluster.members().stream().filter(Member::isStarting).toList();
            workload.ease(!starting.isEmpty() && System.nanoTime() > takenOver);
            Wait.require(starting.isEmpty(), starting + " did not start");
            attempt.run();
        });
    }

    Member owner() {
        return overlap != null
                ? overlap.owner
                : Wait.forResult(
                        "the owner's name",
                        () -> cluster.named(copiesOf(keys.target()).owner()));
    }

    /** A node with a loaded replica of the target. */
    Member replica() {
        return overlap != null ? overlap.replica : replicaOf(keys.target());
    }

    /** A node with a loaded replica of the set. */
    Member replicaOf(String key) {
        long choice = random.nextInt(Integer.MAX_VALUE);
        return Wait.forResult("a replica of " + key, () -> {
            List<Api.Replica> loaded = copiesOf(key).replicas().stream()
                    .filter(replica -> replica.lag() != null)
                    .toList();
            Wait.require(!loaded.isEmpty(), "none has loaded");
            return cluster.named(
                    loaded.get(Math.floorMod(choice, loaded.size())).node());
        });
    }

    Member coordinator() {
        if (overlap != null) {
            return overlap.coordinator;
        }
        return Wait.forResult(
                "the coordinator's name",
                () -> new Api(cluster.members().getFirst())
                        .nodes().stream()
                                .filter(Api.NodeState::coordinator)
                                .map(node -> cluster.named(node.name()))
                                .findFirst()
                                .orElseThrow(() -> new Wait.NotYet("there is none")));
    }

    List<Member> spared() {
        return overlap == null ? cluster.members() : overlap.spared();
    }

    private Api.Copies copiesOf(String key) {
        return new Api(spared().getFirst()).describe(key).orElseThrow(() -> new Wait.NotYet("no set " + key));
    }

    Client client(String role, Member member) {
        return new Client(role, member, false, history);
    }

    /** Repeats new commands of one verb, for each element of a set, until they succeed. */
    void insist(Member member, Verb verb, String key) {
        try (Client client = client("fault", member)) {
            Wait.until(verb + " " + key + " through " + member, () -> client.call(keys.commands(verb, key)));
        }
    }

    /** Becomes true once so many writes, sent from now on, have been acknowledged. */
    BooleanSupplier writesFromNow(int count) {
        long now = System.nanoTime();
        return () -> history.acknowledgedSince(now).size() >= count;
    }

    /** A seeded share of the time that a failover takes. */
    Duration failovers(double least, double most) {
        return Duration.ofMillis((long) (failover.toMillis() * random.nextDouble(least, most)));
    }
}
