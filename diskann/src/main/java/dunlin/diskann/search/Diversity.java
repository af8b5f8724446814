package dunlin.diskann.search;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Hit;
import dunlin.diskann.Metric;
import dunlin.diskann.element.FullVectors;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Maximal marginal relevance: each next result is the one that is close to the query and far from those before it. */
public final class Diversity {
    private Diversity() {}

    /**
     * The places of the first {@code count} results. The best hit is always the first.
     *
     * @param hits best first, with their vectors
     * @param weight from 0, where only the score counts, to 1, where only the distance from earlier results does
     */
    public static int[] choose(List<Hit> hits, Metric metric, double weight, int count) {
        try (Arena arena = Arena.ofConfined()) {
            List<MemorySegment> vectors = hits.stream()
                    .map(hit -> arena.allocateFrom(
                            ValueLayout.JAVA_FLOAT,
                            requireNonNull(hit.element().vector()).array()))
                    .toList();
            return choose(hits, vectors, metric, weight, count);
        }
    }

    private static int[] choose(List<Hit> hits, List<MemorySegment> vectors, Metric metric, double weight, int count) {
        int[] chosen = new int[Math.min(count, hits.size())];
        double[] closest = new double[hits.size()];
        Arrays.fill(closest, Double.NEGATIVE_INFINITY);
        BitSet open = new BitSet();
        open.set(0, hits.size());
        for (int rank = 1; rank < chosen.length; rank++) {
            MemorySegment last = vectors.get(chosen[rank - 1]);
            open.clear(chosen[rank - 1]);
            double best = Double.NEGATIVE_INFINITY;
            for (int i = open.nextSetBit(0); i >= 0; i = open.nextSetBit(i + 1)) {
                closest[i] = Math.max(closest[i], score(metric, last, vectors.get(i)));
                double merit = (1 - weight) * hits.get(i).score() - weight * closest[i];
                if (merit > best) {
                    best = merit;
                    chosen[rank] = i;
                }
            }
        }
        return chosen;
    }

    private static double score(Metric metric, MemorySegment a, MemorySegment b) {
        return FullVectors.score(metric, a.address(), b.address(), (int) (a.byteSize() / Float.BYTES));
    }
}
