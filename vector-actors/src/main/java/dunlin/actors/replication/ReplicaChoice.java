package dunlin.actors.replication;

import dunlin.cluster.View;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.ClusterTables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the nodes of replicas, for one pass over the sets that this node owns. A failover goes to a replica, so this also
 * decides where the sets will be if this node is lost. For one thread; it blocks on the database.
 */
final class ReplicaChoice {
    private final ClusterTables tables;
    private final List<View.Node> others;
    private final Map<ShardKey, List<Long>> partitionReplicas;

    /** For each partitioned set by its family, the nodes that have a partition or would get one of this node's. */
    private @Nullable Map<Long, List<Long>> partitionNodes;

    /**
     * @param others the nodes that may have replicas
     * @param partitionReplicas those that this node's partitions have now
     */
    ReplicaChoice(ClusterTables tables, List<View.Node> others, Map<ShardKey, List<Long>> partitionReplicas) {
        this.tables = tables;
        this.others = others;
        this.partitionReplicas = partitionReplicas;
    }

    /**
     * A partition's replicas keep away from the set's other partitions. Apart from that, the replicas that there are stay.
     * New ones go where there is a copy already, as on the source of a migration. Else they go by a ranking of the nodes for
     * each slot, so that the sets of a slot, which fail over together, have theirs on the same node.
     */
    List<View.Node> choose(ShardKey key, long setId, int wanted, List<Long> present) {
        List<View.Node> candidates = others.stream()
                .filter(node -> present.contains(node.id()) || node.takesSets())
                .toList();
        boolean hasChoice = wanted > 0 && candidates.size() > wanted;
        List<Long> warm = hasChoice ? tables.replicas().withFiles(setId) : List.of();
        List<Long> siblings = hasChoice && key instanceof ShardKey.Partition partition
                ? nodesOf(partition.epoch())
                : new ArrayList<>();
        partitionReplicas.getOrDefault(key, List.of()).forEach(siblings::remove);
        List<View.Node> chosen = candidates.stream()
                .sorted(Comparator.<View.Node>comparingInt(node -> Collections.frequency(siblings, node.id()))
                        .thenComparing(node -> !present.contains(node.id()))
                        .thenComparing(node -> !warm.contains(node.id()))
                        .thenComparingLong(node -> rank(key.slot(), node)))
                .limit(wanted)
                .sorted(Comparator.comparing(View.Node::name))
                .toList();
        chosen.forEach(node -> siblings.add(node.id()));
        return chosen;
    }

    private List<Long> nodesOf(long family) {
        Map<Long, List<Long>> nodes = partitionNodes == null ? readPartitionNodes() : partitionNodes;
        partitionNodes = nodes;
        return nodes.computeIfAbsent(family, _ -> new ArrayList<>());
    }

    private Map<Long, List<Long>> readPartitionNodes() {
        Map<Long, List<Long>> nodes = new HashMap<>();
        tables.slots().ownersOfPartitions().forEach((family, owners) -> nodes.put(family, new ArrayList<>(owners)));
        partitionReplicas.forEach((key, replicas) -> {
            if (key instanceof ShardKey.Partition partition) {
                nodes.computeIfAbsent(partition.epoch(), _ -> new ArrayList<>()).addAll(replicas);
            }
        });
        return nodes;
    }

    private static long rank(int slot, View.Node node) {
        return new SplittableRandom(((long) node.name().hashCode() << Integer.SIZE) + slot).nextLong();
    }
}
