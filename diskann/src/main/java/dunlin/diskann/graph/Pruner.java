package dunlin.diskann.graph;

import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.SlotList;
import java.util.Arrays;

/**
 * Vamana's robust prune: of the candidates for a node's edges, closest first, it leaves out each that an edge already
 * chosen leads towards. A strict pass keeps the far edges that navigation needs, and a lenient one fills the row. For
 * one thread, and reused.
 */
final class Pruner {
    /** Squared, like the distances. */
    private static final double[] ALPHAS = {1, 1.1 * 1.1};

    private final SlotList chosen = new SlotList();
    private final SlotList chosenRanks = new SlotList();
    private final Probe probe = new Probe();
    private long[] candidates = new long[256];

    /** For each candidate, how many chosen edges it was compared with, or -1 once it is chosen itself. */
    private int[] compared = new int[256];

    /** For each candidate, its distance to the closest of those. */
    private double[] closest = new double[256];

    private int count;

    void clear() {
        count = 0;
    }

    void add(int slot, double distance) {
        if (count == candidates.length) {
            candidates = Arrays.copyOf(candidates, count * 2);
            compared = new int[count * 2];
            closest = new double[count * 2];
        }
        candidates[count++] = Candidate.of(distance, slot);
    }

    /** Starts again with these candidates for a node. */
    void measure(Graph graph, int node, SlotList slots) {
        clear();
        if (graph.codes.isCoarse()) {
            for (int i = 0; i < slots.size(); i++) {
                add(slots.get(i), graph.between(node, slots.get(i)));
            }
        } else {
            graph.codes.aimAt(probe, node);
            double[] distances = graph.codes.estimate(probe, slots);
            for (int i = 0; i < slots.size(); i++) {
                add(slots.get(i), distances[i]);
            }
        }
        sort();
    }

    void sort() {
        Arrays.sort(candidates, 0, count);
    }

    int size() {
        return count;
    }

    int slot(int rank) {
        return Candidate.slot(candidates[rank]);
    }

    double distance(int rank) {
        return Candidate.distance(candidates[rank]);
    }

    /** Chooses among the sorted candidates. The list is reused by the next call. */
    SlotList choose(Graph graph, int limit) {
        chosen.clear();
        chosenRanks.clear();
        Arrays.fill(compared, 0, count, 0);
        Arrays.fill(closest, 0, count, Double.POSITIVE_INFINITY);
        for (double alpha : ALPHAS) {
            for (int rank = 0; rank < count && chosen.size() < limit; rank++) {
                if (compared[rank] >= 0 && !isCovered(graph, rank, distance(rank) / alpha)) {
                    compared[rank] = -1;
                    chosen.add(slot(rank));
                    chosenRanks.add(rank);
                }
            }
        }
        return chosen;
    }

    /** Whether one of these edges leads towards a candidate, by the lenient rule. */
    boolean isCoveredBy(Graph graph, int rank, SlotList edges) {
        double reach = distance(rank) / ALPHAS[ALPHAS.length - 1];
        for (int i = 0; i < edges.size(); i++) {
            if (graph.between(slot(rank), edges.get(i)) < reach) {
                return true;
            }
        }
        return false;
    }

    /** Whether a closer chosen edge ends within reach of the candidate. It goes on where the last pass stopped. */
    private boolean isCovered(Graph graph, int rank, double reach) {
        int next = compared[rank];
        double least = closest[rank];
        for (; least >= reach && next < chosen.size(); next++) {
            if (chosenRanks.get(next) < rank) {
                least = Math.min(least, graph.between(slot(rank), chosen.get(next)));
            }
        }
        compared[rank] = next;
        closest[rank] = least;
        return least < reach;
    }
}
