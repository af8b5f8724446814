package dunlin.diskann.graph;

import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.SlotList;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** A greedy beam search, with all the memory that it needs. For one thread, and reused. */
public final class Walk {
    /** The first steps mostly find something closer than the runner-up, so they are taken alone. */
    private static final int SINGLE_STEPS = 3;

    /** After them this many nodes are expanded together, so that more cache misses overlap. */
    private static final int AT_ONCE = 2;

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
        visited.add(Graph.ENTRY);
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
            if (beam.peek() < 0 || pathLength == budget) {
                return beam.peek() < 0;
            }
            expand(rows, Math.min(budget - pathLength, pathLength < SINGLE_STEPS ? 1 : AT_ONCE));
        }
    }

    int pathLength() {
        return pathLength;
    }

    long pathEntry(int index) {
        return path[index];
    }

    /** Takes up to this many nodes from the beam, and leaves their unvisited neighbours in {@link #fresh}. */
    private void expand(Rows rows, int most) {
        if (pathLength + most > path.length) {
            path = Arrays.copyOf(path, path.length * 2);
        }
        int first = pathLength;
        // The row after the last is touched too, since it is likely to be next.
        for (int node = beam.peek(); node >= 0; node = beam.peek()) {
            touched += rows.touch(node);
            if (pathLength == first + most) {
                break;
            }
            path[pathLength++] = beam.take();
        }
        fresh.clear();
        for (int i = first; i < pathLength; i++) {
            gather(rows, Candidate.slot(path[i]));
        }
    }

    private void gather(Rows rows, int node) {
        meet(rows.chain(node));
        for (int from = 0; from < rows.degree(); from += Long.SIZE) {
            int to = Math.min(rows.degree(), from + Long.SIZE);
            // Only reads, and no branch on them, so that they overlap. Slot 0 is no edge, and counts as visited.
            long unseen = 0;
            for (int i = from; i < to; i++) {
                unseen |= visited.lacks(rows.edge(node, i)) << i;
            }
            for (; unseen != 0; unseen &= unseen - 1) {
                meet(rows.edge(node, from + Long.numberOfTrailingZeros(unseen)));
            }
        }
    }

    private void meet(int slot) {
        if (slot > 0 && visited.add(slot)) {
            fresh.add(slot);
        }
    }

    private void score(Graph graph, Probe probe, IntPredicate counts) {
        double[] distances = graph.codes.estimate(probe, fresh);
        long bound = beam.bound();
        for (int from = 0; from < fresh.size(); from += Long.SIZE) {
            int to = Math.min(fresh.size(), from + Long.SIZE);
            // Sifted first, with no branch for the processor to mispredict.
            long closer = 0;
            for (int i = from; i < to; i++) {
                closer |= Candidate.isBelow(Candidate.of(distances[i], fresh.get(i)), bound) << i;
            }
            for (; closer != 0; closer &= closer - 1) {
                int i = from + Long.numberOfTrailingZeros(closer);
                long candidate = Candidate.of(distances[i], fresh.get(i));
                if (candidate < bound) {
                    beam.add(counts.test(fresh.get(i)) ? candidate | Candidate.COUNTED : candidate);
                    bound = beam.bound();
                }
            }
        }
    }
}
