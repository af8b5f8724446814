package dunlin.ops.trouble;

import dunlin.ops.trouble.Trouble.Kind;
import dunlin.persistence.jdbc.LostNode;
import dunlin.service.NodeInfo;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * The cluster at one moment, as one node knows it. No node is in both lists.
 *
 * @param troubles the gravest first
 */
public record Diagnosis(List<NodeInfo> nodes, List<LostNode> lost, List<Trouble> troubles) {
    private static final int SLOTS_NAMED = 5;

    /**
     * @param symptoms by the name of the node that reported them
     * @param stranded the slots that have sets, and whose owner is silent
     */
    static Diagnosis of(
            List<NodeInfo> nodes,
            List<LostNode> lost,
            Map<String, Wire.Symptoms> symptoms,
            Collection<Integer> stranded) {
        List<Trouble> troubles = new ArrayList<>();
        SortedSet<Integer> ownerless = new TreeSet<>(stranded);
        for (NodeInfo node : nodes) {
            if (isSilent(node.state())) {
                troubles.add(on(node.name(), Kind.UNREACHABLE_NODE, 1, "does not answer"));
            } else {
                Wire.Symptoms own = symptoms.getOrDefault(node.name(), Wire.Symptoms.getDefaultInstance());
                troubles.addAll(reportedBy(node.name(), own));
                ownerless.addAll(own.getOwnerlessSlotsList());
            }
        }
        for (LostNode node : lost) {
            troubles.add(on(node.name(), Kind.LOST_NODE, 1, "went without a clean stop, and has not come back"));
        }
        if (!ownerless.isEmpty()) {
            troubles.add(new Trouble(Kind.OWNERLESS_SLOTS, Optional.empty(), ownerless.size(), describe(ownerless)));
        }
        troubles.sort(Comparator.comparing(Trouble::kind));
        return new Diagnosis(nodes, lost, List.copyOf(troubles));
    }

    /** The nodes, slots or sets that have this kind of trouble. */
    public int count(Kind kind) {
        return troubles.stream()
                .filter(trouble -> trouble.kind() == kind)
                .mapToInt(Trouble::count)
                .sum();
    }

    /** Whether a node that is still listed has failed, or is about to be put out. */
    static boolean isSilent(NodeInfo.State state) {
        return state == NodeInfo.State.UNREACHABLE || state == NodeInfo.State.DOWN;
    }

    private static List<Trouble> reportedBy(String node, Wire.Symptoms symptoms) {
        List<Trouble> troubles = new ArrayList<>();
        if (symptoms.getDatabase() != Wire.Symptoms.DatabaseState.ANSWERING) {
            troubles.add(on(node, Kind.STALLED_DATABASE, 1, describe(symptoms.getDatabase())));
        }
        if (!symptoms.getObjectStore().isEmpty()) {
            troubles.add(on(node, Kind.UNUSABLE_OBJECT_STORE, 1, "finds that " + symptoms.getObjectStore()));
        }
        int sets = symptoms.getSetsLackingReplicas();
        if (sets > 0) {
            String which = sets == 1 ? "1 set that lacks" : sets + " sets that lack";
            troubles.add(on(node, Kind.MISSING_REPLICAS, sets, "owns " + which + " a replica"));
        }
        if (!symptoms.getDrainObstacle().isEmpty()) {
            troubles.add(on(node, Kind.STUCK_DRAIN, 1, "cannot finish its drain: " + symptoms.getDrainObstacle()));
        }
        return troubles;
    }

    private static String describe(Wire.Symptoms.DatabaseState database) {
        return switch (database) {
            case AWAY -> "cannot reach the database, and refuses writes";
            case READ_ONLY -> "reaches only a read-only database, and refuses writes";
            default -> "has been waiting for the database for over " + SelfCheck.STALL.toSeconds() + " seconds";
        };
    }

    private static String describe(SortedSet<Integer> slots) {
        if (slots.size() == 1) {
            return "Slot " + slots.first() + " has no owner that answers";
        }
        String named = slots.stream().limit(SLOTS_NAMED).map(String::valueOf).collect(Collectors.joining(", "));
        String rest = slots.size() > SLOTS_NAMED ? " and " + (slots.size() - SLOTS_NAMED) + " more" : "";
        return "Slots " + named + rest + " have no owner that answers";
    }

    private static Trouble on(String node, Kind kind, int count, String predicate) {
        return new Trouble(kind, Optional.of(node), count, node + " " + predicate);
    }
}
