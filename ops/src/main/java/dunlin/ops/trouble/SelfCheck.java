package dunlin.ops.trouble;

import dunlin.actors.StartedNode;
import dunlin.actors.residency.Resident;
import dunlin.cluster.View;
import dunlin.migration.Migrations;
import dunlin.persistence.SetKey;
import dunlin.persistence.database.Database;
import dunlin.wire.proto.Wire;
import dunlin.wire.proto.Wire.Symptoms.DatabaseState;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the troubles that only this node can see. It uses nothing but memory. For one thread. */
final class SelfCheck {
    /** By now common clients have timed out. */
    static final Duration STALL = Duration.ofSeconds(3);

    /** Placing a slot or making a small set's replica takes less, and is no trouble. */
    private static final Duration ORDINARY_WAIT = Duration.ofSeconds(2);

    /** A request pauses between its attempts to find an owner, so a sample may miss its slot. */
    private static final Duration MISSED_SAMPLE = Duration.ofMillis(1500);

    private final StartedNode node;
    private final Migrations migrations;
    private final Lingering<Integer> awaitedSlots = new Lingering<>(ORDINARY_WAIT, MISSED_SAMPLE);
    private final Lingering<SetKey> lackingSets = new Lingering<>(ORDINARY_WAIT, Duration.ZERO);

    SelfCheck(StartedNode node, Migrations migrations) {
        this.node = node;
        this.migrations = migrations;
    }

    Wire.Symptoms examine(View view, int lostNodes) {
        long now = System.nanoTime();
        return Wire.Symptoms.newBuilder()
                .setDatabase(stateOf(node.store().tables().database()))
                .addAllOwnerlessSlots(awaitedSlots.observe(node.placement().awaited(), now))
                .setSetsLackingReplicas(lackingSets
                        .observe(lackingReplicas(view, lostNodes), now)
                        .size())
                .setObjectStore(node.store().objectStoreTrouble().orElse(""))
                .setDrainObstacle(migrations.drainObstacle().orElse(""))
                .build();
    }

    private static DatabaseState stateOf(Database database) {
        if (database.isAway()) {
            return database.isReadOnly() ? DatabaseState.READ_ONLY : DatabaseState.AWAY;
        }
        return database.longestWait().compareTo(STALL) > 0 ? DatabaseState.STALLED : DatabaseState.ANSWERING;
    }

    /** A cluster that was made too small for a set's replicas is not in trouble. One that has lost nodes is. */
    private List<SetKey> lackingReplicas(View view, int lostNodes) {
        List<View.Node> others = view.nodes().stream()
                .filter(other -> other.id() != node.store().tables().self())
                .toList();
        long places = lostNodes
                + others.stream()
                        .filter(other -> other.takesSets() || Diagnosis.isSilent(other.state()))
                        .count();
        if (places == 0) {
            return List.of();
        }
        Set<String> answering = others.stream()
                .filter(other -> !Diagnosis.isSilent(other.state()))
                .map(View.Node::name)
                .collect(Collectors.toSet());
        return node.residents().all().stream()
                .filter(resident -> resident.isOwned() && !resident.key.isStaged())
                .filter(resident -> readyReplicas(resident, answering)
                        < Math.min(resident.copy.settings().replicas(), places))
                .map(resident -> resident.key.set())
                .toList();
    }

    private long readyReplicas(Resident resident, Set<String> answering) {
        return node.replicator().describe(resident, resident.copy.head()).stream()
                .filter(replica -> replica.loaded() && answering.contains(replica.node()))
                .count();
    }
}
