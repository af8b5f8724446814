package dunlin.diskann.graph;

import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.SlotList;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** A greedy beam search, with all the memory that it needs. For one thread, and reused. */
public final class Walk {
    private final Beam beam = new Beam();
    private final Visited visited = new Visited();
    private final SlotList fresh = new SlotList();

    /** The nodes that the last walk expanded, as candidates. */
    private long[] path = new long[256];

    private int pathLength;

    /** Where {@link Memory#touch} leaves its result. */
    int touched;

    public Beam beam() {
        return beam;
    }

    public Visited visited() {
        return visited;
    }

    /**
     * Finds the nodes closest to a probe, and leaves them in the {@link #beam}.
     *
     * @param width how many nodes to find for which {@code counts} holds
     * @param budget the most nodes to expand
     * @return false if the budget ran out
     */
    public boolean run(Graph graph, Probe probe, int width, int budget, IntPredicate counts) {
        Rows rows = graph.rows;
        beam.reset(width, budget + width);
        visited.clear();
        pathLength = 0;
        fresh.clear();
        meet(rows.chain(Graph.ENTRY));
        for (int landmark : graph.landmarks) {
            meet(landmark);
        }
        while (true) {
            // What led to these slots was written after their codes and rows.
            VarHandle.acquireFence();
            score(graph, probe, counts);
            int node = beam.peek();
            if (node < 0 || pathLength == budget) {
                return node < 0;
            }
            if (pathLength == path.length) {
                path = Arrays.copyOf(path, pathLength * 2);
            }
            path[pathLength++] = beam.take();
            int following = beam.peek();
            if (following >= 0) {
                touched += rows.touch(following);
            }
            gather(rows, node);
        }
    }

    int pathLength() {
        return pathLength;
    }

    long pathEntry(int index) {
        return path[index];
    }

    private void gather(Rows rows, int node) {
        fresh.clear();
        meet(rows.chain(node));
        for (int i = 0; i < rows.degree(); i++) {
            int edge = rows.edge(node, i);
            if (edge == 0) {
                return;
            }
            meet(edge);
        }
    }

    private void meet(int slot) {
        if (slot > 0) {
            fresh.add(slot, visited.mark(slot));
        }
    }

    private void score(Graph graph, Probe probe, IntPredicate counts) {
        double[] distances = graph.codes.estimate(probe, fresh);
        long bound = beam.bound();
        for (int i = 0; i < fresh.size(); i++) {
            int slot = fresh.get(i);
            long candidate = Candidate.of(distances[i], slot);
            if (candidate < bound) {
                beam.add(counts.test(slot) ? candidate | Candidate.COUNTED : candidate);
                bound = beam.bound();
            }
        }
    }
}
