package dunlin.diskann.index.graph;

import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.OrdinalList;
import java.lang.invoke.VarHandle;
import java.util.SplittableRandom;

/**
 * Tests whether nodes can be found from afar, and adds the edges that are missing. For one thread, and reused.
 *
 * <p>A node takes its edges from the nodes closest to it. In shuffled data the first node of each cluster arrives while
 * the others are sparse, and so links many of them. A cluster that arrives whole sees only itself and the one or two
 * next to it, and a walk that enters any other has no way on. A trial finds such a dead end by doing what a search does:
 * it walks greedily from a random node towards its target. If it stops short, the two nodes are linked both ways.
 */
final class Shortcuts {
    /** A trial has arrived within this factor of the target's shortest edge. Squared, like the distances. */
    private static final double ARRIVED = 1.5;

    /** From this factor on it has missed a whole cluster, and there are likely to be more that it would miss. */
    private static final double LOST = 3;

    /** The distances that a lost trial adds to the credit, which is enough for about four more. */
    private static final int CREDIT_WHEN_LOST = 500;

    /** One target in this many is the new node. The others are random, since new clusters get in the way of old ones. */
    private static final int NEW_TARGET_IN = 3;

    private static final int MOST_TRIALS = 12;
    private static final int MOST_STEPS = 100;
    private static final int MOST_DRAWS = 32;

    private final Pruner pruner;
    private final Walk walk = new Walk();
    private final Ruler ruler = new Ruler();
    private final Probe probe = new Probe();
    private final OrdinalList ordinals = new OrdinalList();
    private final SplittableRandom random = new SplittableRandom(1);

    /** The distances that trials may still estimate. The last of a round overdraws it, and later rounds pay for that. */
    private int credit;

    Shortcuts(Pruner pruner) {
        this.pruner = pruner;
    }

    /**
     * Runs a round of trials, for a node that was just linked and for random ones.
     *
     * @param budget about how many distances they may estimate
     */
    void add(Graph graph, int node, long[] live, int budget) {
        credit = Math.min(0, credit) + budget;
        int target = Graph.ENTRY;
        for (int trial = 0; trial < MOST_TRIALS && credit > 0; trial++) {
            if (target == Graph.ENTRY) {
                target = random.nextInt(NEW_TARGET_IN) == 0 ? node : randomNode(graph, live);
            }
            int start = randomNode(graph, live);
            if (target == Graph.ENTRY || start == Graph.ENTRY || arrives(graph, start, target)) {
                target = Graph.ENTRY;
            }
        }
    }

    /** Runs one trial, and adds a shortcut if it fails. */
    private boolean arrives(Graph graph, int start, int target) {
        boolean innerProduct = graph.codes.isInverted();
        if (innerProduct || graph.codes.isCoarse()) {
            graph.codes.aim(probe, graph.vectors.get(target), innerProduct);
        } else {
            graph.codes.aimAt(probe, target);
        }
        int end = walk.descend(graph, probe, start, MOST_STEPS);
        credit -= walk.met();
        ordinals.clear();
        ordinals.add(target);
        // Under the inner product a longer vector may be a better answer than the target itself.
        if (end == target
                || graph.isDoomed(end)
                || walk.beam().distance(0) <= graph.codes.estimate(probe, ordinals)[0]) {
            return true;
        }
        double left = ruler.between(graph, target, end);
        double shortest = shortestEdge(graph, target);
        if (left <= ARRIVED * shortest) {
            return true;
        }
        credit += left > LOST * shortest ? CREDIT_WHEN_LOST : 0;
        pruner.addEdge(graph, end, target);
        pruner.addEdge(graph, target, end);
        return false;
    }

    private double shortestEdge(Graph graph, int node) {
        ordinals.clear();
        graph.rows.edges(node, ordinals);
        pruner.measure(graph, node, ordinals);
        return pruner.size() == 0 ? 0 : pruner.distance(0);
    }

    /** A live node, or the entry if it finds none. */
    private int randomNode(Graph graph, long[] live) {
        for (int draw = 0; draw < MOST_DRAWS; draw++) {
            int ordinal = random.nextInt(live.length * Long.SIZE);
            if (Bits.has(live, ordinal) && graph.rows.isNode(ordinal)) {
                VarHandle.acquireFence();
                return ordinal;
            }
        }
        return Graph.ENTRY;
    }
}
