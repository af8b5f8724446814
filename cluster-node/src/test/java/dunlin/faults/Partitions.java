package dunlin.faults;

import java.util.List;
import java.util.function.BiConsumer;

/** The faults of the network. Clients reach every node throughout. */
final class Partitions {
    private Partitions() {}

    static String owner(Scene scene) {
        return cutOff(scene, scene.owner(), false);
    }

    static String coordinator(Scene scene) {
        return cutOff(scene, scene.coordinator(), false);
    }

    static String isolateOwner(Scene scene) {
        return cutOff(scene, scene.owner(), true);
    }

    private static String cutOff(Scene scene, Member wanted, boolean fromDatabase) {
        Member victim = scene.take(wanted);
        Cluster cluster = scene.cluster();
        var absence = new Absence(scene, victim);
        int exits = victim.exits();
        Cuts network = cutFromPeers(cluster, victim);
        if (fromDatabase) {
            cluster.database().hosts().forEach(host -> network.cut(victim.host(), host));
        }
        absence.awaitTakeover();
        absence.await("the exit of the node that is cut off", () -> victim.exits() > exits);
        network.heal();
        return absence.describe("through a takeover");
    }

    /** The third node still reaches both. */
    static String pair(Scene scene) {
        Member owner = scene.take(scene.owner());
        Member other = scene.pick(scene.cluster().without(owner));
        Cuts network = scene.cluster().newCuts();
        network.cut(owner.host(), other.host());
        healAtFirstExit(scene, network);
        return owner + " and " + other;
    }

    /** A node sends to another over connections of its own, so messages go on arriving in the other direction. */
    static String oneWayMessages(Scene scene) {
        Cuts network = scene.cluster().newCuts();
        return oneWay(scene, network, (from, to) -> network.dropConnections(from.host(), to.host(), to.clusterPort()));
    }

    static String oneWayPackets(Scene scene) {
        Cuts network = scene.cluster().newCuts();
        return oneWay(scene, network, (from, to) -> network.dropPackets(from.host(), to.host()));
    }

    private static String oneWay(Scene scene, Cuts network, BiConsumer<Member, Member> drop) {
        Member owner = scene.take(scene.owner());
        List<Member> all = scene.cluster().without(owner);
        List<Member> others = scene.random().nextBoolean() ? all : List.of(scene.pick(all));
        boolean outward = scene.random().nextBoolean();
        others.forEach(other -> drop.accept(outward ? owner : other, outward ? other : owner));
        healAtFirstExit(scene, network);
        return outward ? owner + " to " + others : others + " to " + owner;
    }

    /** Where only the answers are lost, a commit happens that its owner does not hear of. */
    static String ownerFromDatabase(Scene scene) {
        Member owner = scene.take(scene.owner());
        Cuts network = scene.cluster().newCuts();
        boolean bothWays = scene.random().nextBoolean();
        for (Host database : scene.cluster().database().hosts()) {
            network.dropPackets(database, owner.host());
            if (bothWays) {
                network.dropPackets(owner.host(), database);
            }
        }
        int exits = owner.exits();
        Wait.atMost(scene.failovers(0.5, 2), () -> owner.exits() > exits);
        network.heal();
        return owner + (bothWays ? ", both ways" : ", answers only");
    }

    /** The one node that may found a cluster starts where it finds no other, but does find their database. */
    static String restartFirstSeedApart(Scene scene) {
        Member seed = scene.take(scene.cluster().members().getFirst());
        var absence = new Absence(scene, seed);
        Cuts network = cutFromPeers(scene.cluster(), seed);
        seed.kill();
        int exits = seed.exits();
        seed.start();
        absence.awaitTakeover();
        Wait.until(seed + " to start", () -> seed.exits() > exits || !seed.isStarting());
        Wait.atMost(scene.failovers(1.5, 2), () -> seed.exits() > exits);
        network.heal();
        return absence.describe("");
    }

    private static Cuts cutFromPeers(Cluster cluster, Member victim) {
        Cuts network = cluster.newCuts();
        cluster.without(victim).forEach(other -> network.cut(victim.host(), other.host()));
        return network;
    }

    /** No side has a clear majority, so the cluster may down either, both or neither. */
    private static void healAtFirstExit(Scene scene, Cuts network) {
        List<Member> members = scene.cluster().members();
        int exits = Cluster.exitsOf(members);
        Wait.atMost(scene.failovers(2, 3), () -> Cluster.exitsOf(members) > exits);
        network.heal();
    }
}
