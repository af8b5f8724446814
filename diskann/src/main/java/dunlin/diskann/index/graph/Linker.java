package dunlin.diskann.index.graph;

import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.OrdinalList;
import java.lang.invoke.VarHandle;

/** Puts elements into the graph. Each thread has its own, and several may work on one graph at once. */
final class Linker {
    /** A twin lies within 4% of its node's distance from the centre, about where 8-bit codes stop telling them apart. */
    private static final double TWIN_REACH = 0.04 * 0.04;

    /** How many of the closest nodes are tried as the new node's place in the chain. */
    private static final int SPLICE_CHOICES = 3;

    /** Bounds a walk through a region where nearly everything is being swept away. */
    private static final int BUDGET_PER_WIDTH = 16;

    /**
     * About how many nodes a walk meets for each in its beam, where the data has no tight clusters. In those it meets far
     * fewer, since they lead to each other.
     */
    private static final int MET_PER_WIDTH = 13;

    final Pruner pruner = new Pruner();
    private final Shortcuts shortcuts = new Shortcuts(pruner);
    private final Walk walk = new Walk();
    private final Ruler ruler = new Ruler();
    private final Probe probe = new Probe();
    private final OrdinalList edges = new OrdinalList();

    /**
     * Links an ordinal that is not in the graph, in each of its layers from this one up.
     *
     * @param live the elements that have not been removed; only they take on twins
     */
    void link(Graph graph, int ordinal, int effort, long[] live) {
        if (!graph.codes.hasDirection(ordinal)) {
            addTwin(graph, Graph.ENTRY, ordinal, 0);
            return;
        }
        findCandidates(graph, ordinal, effort);
        if (joinedAsTwin(graph, ordinal, live)) {
            return;
        }
        int predecessor = cheapestPredecessor(graph, ordinal);
        chooseEdges(graph);
        graph.rows.setEdges(ordinal, edges);
        synchronized (graph.rows.lock(predecessor)) {
            graph.rows.setChain(ordinal, graph.survivingChain(predecessor));
            graph.rows.setChain(predecessor, ordinal);
        }
        addBackEdges(graph, ordinal);
        addShortcuts(graph, ordinal, effort, live);
        if (graph.above != null && graph.above.rows.admits(ordinal)) {
            link(graph.above, ordinal, effort, live);
        }
    }

    /** Gives a live node the edges that it would get if it were linked now, beside those that it has. */
    void repair(Graph graph, int node, int effort, long[] live) {
        if (!Bits.has(live, node) || !graph.rows.isNode(node)) {
            return;
        }
        findCandidates(graph, node, effort);
        chooseEdges(graph);
        for (int i = 0; i < edges.size(); i++) {
            pruner.addEdge(graph, node, edges.get(i));
        }
        addBackEdges(graph, node);
        addShortcuts(graph, node, effort, live);
    }

    /** Gives a node new edges, as if it were linked now. */
    void relink(Graph graph, int node, int effort) {
        findCandidates(graph, node, effort);
        chooseEdges(graph);
        synchronized (graph.rows.lock(node)) {
            graph.rows.setEdges(node, edges);
        }
        addBackEdges(graph, node);
    }

    /** Leaves in the pruner all that a walk to the ordinal expanded: the far nodes on its way give the long edges. */
    private void findCandidates(Graph graph, int ordinal, int effort) {
        boolean coarse = graph.codes.isCoarse();
        if (coarse) {
            graph.codes.aim(probe, graph.vectors.get(ordinal), false);
        } else {
            graph.codes.aimAt(probe, ordinal);
        }
        walk.run(graph, probe, effort, effort * BUDGET_PER_WIDTH, node -> !graph.isDoomed(node));
        pruner.clear();
        for (int i = 0; i < walk.pathLength(); i++) {
            int node = Candidate.ordinal(walk.pathEntry(i));
            if (node != ordinal && !graph.isDoomed(node)) {
                pruner.add(node, coarse ? ruler.between(graph, ordinal, node) : Candidate.distance(walk.pathEntry(i)));
            }
        }
        pruner.sort();
    }

    private boolean joinedAsTwin(Graph graph, int ordinal, long[] live) {
        double reach = TWIN_REACH * graph.codes.squaredOffset(ordinal) * graph.codes.warp(ordinal, ordinal);
        for (int rank = 0; rank < pruner.size() && pruner.distance(rank) <= reach; rank++) {
            int node = pruner.ordinal(rank);
            if (Bits.has(live, node)) {
                addTwin(graph, node, ordinal, Math.sqrt(graph.vectors.between(node, ordinal)));
                return true;
            }
        }
        return false;
    }

    private static void addTwin(Graph graph, int node, int ordinal, double distance) {
        Rows rows = graph.rows;
        synchronized (rows.lock(node)) {
            int next = graph.survivingTwin(node);
            rows.setChain(ordinal, Rows.TWIN);
            rows.setTwin(ordinal, next);
            rows.setRadius(ordinal, next == 0 ? distance : Math.max(distance, rows.radius(next)));
            rows.setTwin(node, ordinal);
        }
    }

    /** The place that lengthens the chain least, which keeps the way to an outlier close to it. */
    private int cheapestPredecessor(Graph graph, int ordinal) {
        int best = Graph.ENTRY;
        double least = Double.POSITIVE_INFINITY;
        for (int rank = 0; rank < Math.min(SPLICE_CHOICES, pruner.size()); rank++) {
            int node = pruner.ordinal(rank);
            int next = graph.rows.chain(node);
            VarHandle.acquireFence();
            double detour = length(pruner.distance(rank));
            if (next > 0) {
                detour += length(ruler.between(graph, ordinal, next)) - length(ruler.between(graph, node, next));
            }
            if (detour < least) {
                least = detour;
                best = node;
            }
        }
        return best;
    }

    private void chooseEdges(Graph graph) {
        // Little more than half a row. Each edge costs a back edge, and those of later nodes fill the rest.
        OrdinalList chosen = pruner.choose(graph, Math.ceilDiv(9 * graph.rows.degree(), 16));
        edges.clear();
        for (int i = 0; i < chosen.size(); i++) {
            edges.add(chosen.get(i));
        }
    }

    private void addBackEdges(Graph graph, int ordinal) {
        walk.touched = graph.rows.touch(edges);
        for (int i = 0; i < edges.size(); i++) {
            pruner.addEdge(graph, edges.get(i), ordinal);
        }
    }

    /** Spends on trials half of what the node's own walk has saved, and a little in any case. */
    private void addShortcuts(Graph graph, int node, int effort, long[] live) {
        long saved = (long) MET_PER_WIDTH * effort - walk.met();
        shortcuts.add(graph, node, live, (int) Math.ceilDiv(Math.max(effort, saved), 2));
    }

    private static double length(double squared) {
        return Math.sqrt(Math.max(0, squared));
    }
}
