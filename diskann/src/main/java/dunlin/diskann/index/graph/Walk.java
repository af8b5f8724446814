package dunlin.diskann.index.graph;

import dunlin.diskann.code.Probe;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Candidates;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** A greedy beam search, with all the memory that it needs. For one thread, and reused. */
public final class Walk {
    /** The first steps mostly find something closer than the runner-up, so they are taken alone. */
    private static final int SINGLE_STEPS = 3;

    /** After them this many nodes are expanded together, so that more cache misses overlap. */
    private static final int AT_ONCE = 3;

    /** The beam in an upper layer. HNSW's single node would too often end in the wrong cluster. */
    private static final int UPPER_WIDTH = 3;

    private static final int UPPER_BUDGET = 200;

    private final Beam beam = new Beam();
    private final Visited visited = new Visited();
    private final OrdinalList fresh = new OrdinalList();

    /** The nodes that the last walk expanded, as candidates. */
    private long[] path = new long[256];

    private int pathLength;

    /** The nodes that it met, as candidates. Those that are not in the beam are beyond its last. */
    private long[] met = new long[2048];

    private int metCount;

    /** Where {@link Memory#touch} leaves its result. */
    int touched;

    public Beam beam() {
        return beam;
    }

    Visited visited() {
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
        int entries = 0;
        if (graph.above != null && graph.rows.occupiedAbove() != null) {
            run(graph.above, probe, UPPER_WIDTH, UPPER_BUDGET, _ -> true);
            entries = beam.size();
        }
        fresh.clear();
        for (int i = 0; i < entries; i++) {
            fresh.add(beam.ordinal(i));
        }
        begin(width, budget);
        meet(graph.rows.chain(Graph.ENTRY));
        for (int landmark : graph.landmarks) {
            meet(landmark);
        }
        return proceed(graph, probe, budget, counts);
    }

    /** Goes on from where a finished {@link #run} ended, with a wider beam. The budget includes what that has spent. */
    boolean widen(Graph graph, Probe probe, int width, int budget, IntPredicate counts) {
        long last = beam.last();
        beam.resize(width, budget + width);
        for (int i = 0; i < metCount; i++) {
            if (met[i] > last) {
                offer(met[i], counts);
            }
        }
        fresh.clear();
        return proceed(graph, probe, budget, counts);
    }

    /** How many of the nodes that the walk has met count, and lie within a distance. */
    int countWithin(double distance, IntPredicate counts) {
        long bound = Candidate.of(distance, 0);
        int count = 0;
        for (int i = 0; i < metCount; i++) {
            if (met[i] < bound && counts.test(Candidate.ordinal(met[i]))) {
                count++;
            }
        }
        return count;
    }

    /** Steps from a node to its closest neighbour for as long as that is closer, and returns where it ends. */
    int descend(Graph graph, Probe probe, int start, int budget) {
        fresh.clear();
        fresh.add(start);
        begin(1, budget);
        proceed(graph, probe, budget, _ -> true);
        return beam.ordinal(0);
    }

    /** How many nodes the last walk has estimated the distance of. */
    int met() {
        return metCount;
    }

    int pathLength() {
        return pathLength;
    }

    long pathEntry(int index) {
        return path[index];
    }

    /** Starts from the nodes in {@link #fresh}. */
    private void begin(int width, int budget) {
        beam.reset(width, budget + width);
        visited.clear();
        visited.add(Graph.ENTRY);
        pathLength = 0;
        metCount = 0;
        for (int i = 0; i < fresh.size(); i++) {
            visited.add(fresh.get(i));
        }
    }

    private boolean proceed(Graph graph, Probe probe, int budget, IntPredicate counts) {
        Meter meter = Meter.current();
        while (true) {
            meter.work(fresh.size() * Candidates.COST_OF_CODE);
            // What led to these ordinals was written after their codes and rows.
            VarHandle.acquireFence();
            score(graph, probe, counts);
            if (beam.peek() < 0 || pathLength >= budget) {
                return beam.peek() < 0;
            }
            expand(graph.rows, Math.min(budget - pathLength, pathLength < SINGLE_STEPS ? 1 : AT_ONCE));
        }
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
            gather(rows, Candidate.ordinal(path[i]));
        }
    }

    private void gather(Rows rows, int node) {
        meet(rows.chain(node));
        for (int from = 0; from < rows.degree(); from += Long.SIZE) {
            int to = Math.min(rows.degree(), from + Long.SIZE);
            // Only reads, and no branch on them, so that they overlap. Ordinal 0 is no edge, and counts as visited.
            long unseen = 0;
            for (int i = from; i < to; i++) {
                unseen |= visited.lacks(rows.edge(node, i)) << i;
            }
            for (; unseen != 0; unseen &= unseen - 1) {
                meet(rows.edge(node, from + Long.numberOfTrailingZeros(unseen)));
            }
        }
    }

    private void meet(int ordinal) {
        if (ordinal > 0 && visited.add(ordinal)) {
            fresh.add(ordinal);
        }
    }

    private void score(Graph graph, Probe probe, IntPredicate counts) {
        double[] distances = graph.codes.estimate(probe, fresh);
        int first = metCount;
        metCount += fresh.size();
        if (metCount > met.length) {
            met = Arrays.copyOf(met, 2 * metCount);
        }
        long[] candidates = met;
        for (int from = 0; from < fresh.size(); from += Long.SIZE) {
            int to = Math.min(fresh.size(), from + Long.SIZE);
            // Sifted first, with no branch for the processor to mispredict.
            long bound = beam.bound();
            long closer = 0;
            for (int i = from; i < to; i++) {
                long candidate = Candidate.of(distances[i], fresh.get(i));
                candidates[first + i] = candidate;
                closer |= Candidate.isBelow(candidate, bound) << i;
            }
            for (; closer != 0; closer &= closer - 1) {
                offer(candidates[first + from + Long.numberOfTrailingZeros(closer)], counts);
            }
        }
    }

    private void offer(long candidate, IntPredicate counts) {
        if (candidate < beam.bound()) {
            beam.add(counts.test(Candidate.ordinal(candidate)) ? candidate | Candidate.COUNTED : candidate);
        }
    }
}
