package dunlin.diskann.index.graph;

import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.OrdinalList;

/**
 * Takes the doomed ordinals out of a graph, in place. There are no reverse edges, so one pass over all rows serves many
 * removals. Searches go on meanwhile, through old and new edges alike.
 */
final class Sweep {
    private final Graph graph;
    private final Linker linker;
    private final int effort;
    private final OrdinalList row = new OrdinalList();
    private final OrdinalList kept = new OrdinalList();
    private final OrdinalList options = new OrdinalList();

    Sweep(Graph graph, Linker linker, int effort) {
        this.graph = graph;
        this.linker = linker;
        this.effort = effort;
    }

    /** Lets a twin of each doomed node take its place. It must run first, with no other writer. */
    static void promoteTwins(Graph graph) {
        Rows rows = graph.rows;
        for (int node = Bits.next(graph.doomed, 0); node >= 0; node = Bits.next(graph.doomed, node + 1)) {
            if (rows.isNode(node)) {
                int heir = rows.twin(node);
                while (graph.isDoomed(heir) && !rows.isNode(heir)) {
                    heir = rows.twin(heir);
                }
                // The heir is a node already if a checkpoint was taken during an earlier sweep.
                if (heir != 0 && !rows.isNode(heir)) {
                    promote(graph, node, heir);
                }
                rows.setTwin(node, graph.isDoomed(heir) ? 0 : heir);
            }
        }
    }

    private static void promote(Graph graph, int node, int heir) {
        Rows rows = graph.rows;
        OrdinalList ordinals = new OrdinalList();
        for (int twin = rows.twin(heir); twin != 0; twin = rows.twin(twin)) {
            ordinals.add(twin);
        }
        double radius = 0;
        for (int i = ordinals.size() - 1; i >= 0; i--) {
            radius = Math.max(radius, Math.sqrt(graph.vectors.between(heir, ordinals.get(i))));
            rows.setRadius(ordinals.get(i), radius);
        }
        ordinals.clear();
        rows.edges(node, ordinals);
        rows.setChain(heir, rows.chain(node));
        rows.setEdges(heir, ordinals);
        rows.setChain(node, heir);
    }

    /** Leaves the ordinal with no way to a doomed one. Threads may repair different ordinals at once. */
    void repair(int ordinal) {
        Rows rows = graph.rows;
        if (graph.isDoomed(ordinal) || (ordinal != Graph.ENTRY && !rows.isLinked(ordinal))) {
            return;
        }
        boolean stranded = false;
        synchronized (rows.lock(ordinal)) {
            if (graph.isDoomed(rows.twin(ordinal))) {
                rows.setTwin(ordinal, graph.survivingTwin(ordinal));
            }
            if (graph.isDoomed(rows.chain(ordinal))) {
                rows.setChain(ordinal, graph.survivingChain(ordinal));
            }
            if (rows.isNode(ordinal)) {
                stranded = !patchEdges(ordinal);
            }
        }
        if (stranded) {
            linker.relink(graph, ordinal, effort);
        }
    }

    /** Replaces each lost edge by one to a neighbour of its end, unless too many are lost for that to do. */
    private boolean patchEdges(int node) {
        row.clear();
        kept.clear();
        graph.rows.edges(node, row);
        int lost = 0;
        for (int i = 0; i < row.size(); i++) {
            int edge = row.get(i);
            int end = graph.isDoomed(edge) ? graph.rows.twin(edge) : edge;
            if (end == 0) {
                lost++;
            } else if (end != node && !kept.contains(end)) {
                kept.add(end);
            }
        }
        if (lost * 2 > row.size()) {
            return false;
        }
        boolean changed = false;
        for (int i = 0; i < row.size(); i++) {
            if (graph.isDoomed(row.get(i))) {
                changed = true;
                if (graph.rows.twin(row.get(i)) == 0) {
                    bypass(node, row.get(i));
                }
            }
        }
        if (changed) {
            graph.rows.setEdges(node, kept);
        }
        return true;
    }

    /** Keeps the closest neighbour of the lost node that no kept edge leads towards. */
    private void bypass(int node, int lost) {
        options.clear();
        graph.rows.edges(lost, options);
        int count = 0;
        for (int i = 0; i < options.size(); i++) {
            int option = options.get(i);
            if (option != node && !graph.isDoomed(option) && !kept.contains(option)) {
                options.set(count++, option);
            }
        }
        options.truncate(count);
        Pruner pruner = linker.pruner;
        pruner.measure(graph, node, options);
        for (int rank = 0; rank < count; rank++) {
            if (!pruner.isCoveredBy(graph, rank, kept)) {
                kept.add(pruner.ordinal(rank));
                return;
            }
        }
    }
}
