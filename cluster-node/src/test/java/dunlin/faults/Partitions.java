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

    private static String cutOff(Scene scene, Member victim, boolean fromDatabase) {
        Cluster cluster = scene.cluster();
        var absence = new Absence(scene, victim);
        int exits = victim.exits();
        cutFromPeers(cluster, victim);
        if (fromDatabase) {
            cluster.network().cut(victim.host(), cluster.database().host());
        }
        absence.awaitTakeover();
        absence.await("the exit of the node that is cut off", () -> victim.exits() > exits);
        cluster.network().heal();
        return absence.describe("through a takeover");
    }

    /** The third node still reaches both. */
    static String pair(Scene scene) {
        Member owner = scene.owner();
        Member other = scene.pick(scene.cluster().without(owner));
        scene.cluster().network().cut(owner.host(), other.host());
        healAtFirstExit(scene);
        return owner + " and " + other;
    }

    /** A node sends to another over connections of its own, so messages go on arriving in the other direction. */
    static String oneWayMessages(Scene scene) {
        return oneWay(
                scene,
                (from, to) -> scene.cluster().network().dropConnections(from.host(), to.host(), to.clusterPort()));
    }

    static String oneWayPackets(Scene scene) {
        return oneWay(scene, (from, to) -> scene.cluster().network().dropPackets(from.host(), to.host()));
    }

    private static String oneWay(Scene scene, BiConsumer<Member, Member> drop) {
        Member owner = scene.owner();
        List<Member> all = scene.cluster().without(owner);
        List<Member> others = scene.random().nextBoolean() ? all : List.of(scene.pick(all));
        boolean outward = scene.random().nextBoolean();
        others.forEach(other -> drop.accept(outward ? owner : other, outward ? other : owner));
        healAtFirstExit(scene);
        return outward ? owner + " to " + others : others + " to " + owner;
    }

    /** Where only the answers are lost, a commit happens that its owner does not hear of. */
    static String ownerFromDatabase(Scene scene) {
        Member owner = scene.owner();
        Namespaces network = scene.cluster().network();
        Host database = scene.cluster().database().host();
        boolean bothWays = scene.random().nextBoolean();
        network.dropPackets(database, owner.host());
        if (bothWays) {
            network.dropPackets(owner.host(), database);
        }
        int exits = owner.exits();
        Wait.atMost(scene.failovers(0.5, 2), () -> owner.exits() > exits);
        network.heal();
        return owner + (bothWays ? ", both ways" : ", answers only");
    }

    /** The one node that may found a cluster starts where it finds no other, but does find their database. */
    static String restartFirstSeedApart(Scene scene) {
        Member seed = scene.cluster().members().getFirst();
        var absence = new Absence(scene, seed);
        cutFromPeers(scene.cluster(), seed);
        seed.kill();
        int exits = seed.exits();
        seed.start();
        absence.awaitTakeover();
        Wait.until(seed + " to start", () -> seed.exits() > exits || new Api(seed).answersProbes());
        Wait.atMost(scene.failovers(1.5, 2), () -> seed.exits() > exits);
        scene.cluster().network().heal();
        return absence.describe("");
    }

    private static void cutFromPeers(Cluster cluster, Member victim) {
        cluster.without(victim).forEach(other -> cluster.network().cut(victim.host(), other.host()));
    }

    /** No side has a clear majority, so the cluster may down either, both or neither. */
    private static void healAtFirstExit(Scene scene) {
        List<Member> members = scene.cluster().members();
        int exits = Cluster.exitsOf(members);
        Wait.atMost(scene.failovers(2, 3), () -> Cluster.exitsOf(members) > exits);
        scene.cluster().network().heal();
    }
}
