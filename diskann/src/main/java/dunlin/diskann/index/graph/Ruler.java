package dunlin.diskann.index.graph;

import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.OrdinalList;

/** Measures between elements, by the distance that edges are chosen by. For one thread, and reused. */
final class Ruler {
    private final Probe probe = new Probe();
    private final OrdinalList single = new OrdinalList();
    private double[] exact = new double[0];

    double between(Graph graph, int from, int to) {
        single.clear();
        single.add(to);
        return measure(graph, from, single, false)[0];
    }

    /**
     * The distance to each of the others, in an array that the next call reuses.
     *
     * @param cached whether their codes were just read
     */
    double[] measure(Graph graph, int from, OrdinalList others, boolean cached) {
        if (!graph.codes.isCoarse()) {
            graph.codes.glanceAt(probe, from);
            return graph.codes.estimate(probe, others, cached);
        }
        if (exact.length < others.size()) {
            exact = new double[2 * others.size()];
        }
        for (int i = 0; i < others.size(); i++) {
            exact[i] = graph.vectors.between(from, others.get(i)) * graph.codes.warp(from, others.get(i));
        }
        return exact;
    }
}
