package dunlin.diskann.index.graph;

import dunlin.diskann.memory.OrdinalList;
import java.util.Arrays;

/**
 * Vamana's robust prune: of the candidates for a node's edges, closest first, it leaves out each that an edge already
 * chosen leads towards. A strict pass keeps the far edges that navigation needs, and a lenient one fills the row. For
 * one thread, and reused.
 */
final class Pruner {
    /** Squared, like the distances. */
    private static final double LENIENT = 1.1 * 1.1;

    private final OrdinalList chosen = new OrdinalList();
    private final Ruler ruler = new Ruler();

    /** The candidates that are still in the running, and their ordinals. */
    private final OrdinalList openRanks = new OrdinalList();

    private final OrdinalList openOrdinals = new OrdinalList();
    private final OrdinalList row = new OrdinalList();
    private long[] candidates = new long[256];

    /** For each candidate, whether it was chosen, or is covered even by the lenient rule. */
    private boolean[] settled = new boolean[256];

    private int count;

    void clear() {
        count = 0;
    }

    void add(int ordinal, double distance) {
        if (count == candidates.length) {
            candidates = Arrays.copyOf(candidates, count * 2);
            settled = new boolean[count * 2];
        }
        candidates[count++] = Candidate.of(distance, ordinal);
    }

    /** Starts again with these candidates for a node. */
    void measure(Graph graph, int node, OrdinalList ordinals) {
        clear();
        double[] distances = ruler.measure(graph, node, ordinals, false);
        for (int i = 0; i < ordinals.size(); i++) {
            add(ordinals.get(i), distances[i]);
        }
        sort();
    }

    void sort() {
        Arrays.sort(candidates, 0, count);
    }

    int size() {
        return count;
    }

    int ordinal(int rank) {
        return Candidate.ordinal(candidates[rank]);
    }

    double distance(int rank) {
        return Candidate.distance(candidates[rank]);
    }

    /** Chooses among the sorted candidates. The list is reused by the next call. */
    OrdinalList choose(Graph graph, int limit) {
        chosen.clear();
        Arrays.fill(settled, 0, count, false);
        pass(graph, 1, limit);
        pass(graph, LENIENT, limit);
        return chosen;
    }

    /** Adds an edge to a node's row, and thins the row if it overflows. It forgets the candidates. */
    void addEdge(Graph graph, int node, int edge) {
        Rows rows = graph.rows;
        synchronized (rows.lock(node)) {
            row.clear();
            rows.edges(node, row);
            if (row.contains(edge)) {
                return;
            }
            if (row.size() < rows.degree()) {
                rows.setEdge(node, row.size(), edge);
            } else {
                row.add(edge);
                measure(graph, node, row);
                // It keeps some room, so that most edges are appended without another prune.
                rows.setEdges(node, thin(graph, rows.degree() - rows.degree() / 8));
            }
        }
    }

    /**
     * Chooses for a row that has overflowed. Where even the strict rule leaves too many, a quarter of the row goes to the
     * farthest: inside a crowd, those are the only ways out of it.
     */
    private OrdinalList thin(Graph graph, int limit) {
        chosen.clear();
        Arrays.fill(settled, 0, count, false);
        pass(graph, 1, count);
        int surplus = chosen.size() - limit;
        if (surplus > 0) {
            for (int i = limit - limit / 4; i < limit; i++) {
                chosen.set(i, chosen.get(i + surplus));
            }
            chosen.truncate(limit);
        }
        pass(graph, LENIENT, limit);
        return chosen;
    }

    /** Whether one of these edges leads towards a candidate, by the lenient rule. */
    boolean isCoveredBy(Graph graph, int rank, OrdinalList edges) {
        double[] distances = ruler.measure(graph, ordinal(rank), edges, true);
        for (int i = 0; i < edges.size(); i++) {
            if (distances[i] * LENIENT < distance(rank)) {
                return true;
            }
        }
        return false;
    }

    /** Each edge that it chooses is measured against all the open candidates at once, since aiming has a cost too. */
    private void pass(Graph graph, double alpha, int limit) {
        openRanks.clear();
        openOrdinals.clear();
        // Farthest first, so that the next choice comes off the end.
        for (int rank = count - 1; rank >= 0; rank--) {
            if (!settled[rank]) {
                openRanks.add(rank);
                openOrdinals.add(ordinal(rank));
            }
        }
        while (openRanks.size() > 0 && chosen.size() < limit) {
            int open = openRanks.size() - 1;
            int edge = openOrdinals.get(open);
            settled[openRanks.get(open)] = true;
            chosen.add(edge);
            openOrdinals.truncate(open);
            int kept = chosen.size() < limit && open > 0 ? keepUncovered(graph, edge, alpha) : 0;
            openRanks.truncate(kept);
            openOrdinals.truncate(kept);
        }
    }

    private int keepUncovered(Graph graph, int edge, double alpha) {
        double[] distances = ruler.measure(graph, edge, openOrdinals, true);
        int kept = 0;
        for (int i = 0; i < openOrdinals.size(); i++) {
            int rank = openRanks.get(i);
            if (distances[i] * LENIENT < distance(rank)) {
                settled[rank] = true;
            } else if (distances[i] * alpha >= distance(rank)) {
                openRanks.set(kept, rank);
                openOrdinals.set(kept++, openOrdinals.get(i));
            }
        }
        return kept;
    }
}
