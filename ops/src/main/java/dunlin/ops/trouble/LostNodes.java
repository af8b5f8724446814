package dunlin.ops.trouble;

import dunlin.cluster.View;
import dunlin.persistence.jdbc.ExpectedNodes;
import dunlin.persistence.jdbc.LostNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * This node's copy of the database's list of lost nodes, and its own entry among the expected ones. Any thread may call.
 * The synchronized methods block on the database.
 */
final class LostNodes {
    private final ExpectedNodes table;
    private final long self;

    /** By id, the nodes that were last seen silent, until they answer again or their loss has been read. */
    private final Map<Long, View.Node> failing = new ConcurrentHashMap<>();

    private volatile List<LostNode> recorded = List.of();
    private boolean entered;

    /** Each node that the cluster ought to have is in one of the two. */
    record RollCall(View listed, List<LostNode> lost) {}

    LostNodes(ExpectedNodes table, long self) {
        this.table = table;
        this.self = self;
    }

    /** Takes note of the silent nodes. */
    void observe(View view) {
        for (View.Node node : view.nodes()) {
            if (Diagnosis.isSilent(node.state())) {
                failing.put(node.id(), node);
            } else if (node.member()) {
                failing.remove(node.id());
            }
        }
    }

    /** A silent node that has just left the view stays listed until its loss has been read, so that it never goes uncounted. */
    RollCall call(View view) {
        observe(view);
        // In this order, because a node is recorded before it leaves the failing ones.
        List<View.Node> vanished = vanishedFrom(view);
        List<LostNode> lost = LostNode.without(
                view.nodes().stream().map(node -> node.row().node()).toList(), recorded);
        Stream<View.Node> unread = vanished.stream()
                .filter(node -> view.named(node.name()).isEmpty()
                        && lost.stream().noneMatch(known -> known.name().equals(node.name())));
        return new RollCall(
                new View(Stream.concat(view.nodes().stream(), unread).toList(), view.complete()), lost);
    }

    synchronized void refresh(View view) {
        if (!entered) {
            table.add(self);
            entered = true;
        }
        List<View.Node> vanished = vanishedFrom(view);
        vanished.forEach(node -> table.witness(node.row().node()));
        recorded = table.lost();
        vanished.forEach(node -> failing.remove(node.id()));
    }

    /** Tells whether a lost node had that name. */
    synchronized boolean forget(String name, View view) {
        refresh(view);
        boolean known = table.forget(name);
        recorded = recorded.stream().filter(node -> !node.name().equals(name)).toList();
        return known;
    }

    /** From now on, this node is not missed when it goes. */
    synchronized void signOff() {
        entered = true;
        table.remove(self);
    }

    private List<View.Node> vanishedFrom(View view) {
        return failing.values().stream()
                .filter(node -> view.node(node.id()).isEmpty())
                .toList();
    }
}
