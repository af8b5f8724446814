package dunlin.faults;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** What a fault has to work with: a whole cluster under load, and seeded choices. */
record Scene(Cluster cluster, Keys keys, Workload workload, History history, Random random, Duration failover) {

    <T> T pick(List<T> choices) {
        return Workload.pick(choices, random);
    }

    Member owner() {
        return Wait.forResult(
                "the owner's name", () -> cluster.named(copiesOf(keys.target()).owner()));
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
        return Wait.forResult(
                "the coordinator's name",
                () -> new Api(cluster.members().getFirst())
                        .nodes().stream()
                                .filter(Api.NodeState::coordinator)
                                .map(node -> cluster.named(node.name()))
                                .findFirst()
                                .orElseThrow(() -> new Wait.NotYet("there is none")));
    }

    private Api.Copies copiesOf(String key) {
        return new Api(cluster.members().getFirst()).describe(key).orElseThrow(() -> new Wait.NotYet("no set " + key));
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
