package dunlin.diskann.index.ivf;

import dunlin.diskann.Metric;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Ranker;
import java.util.PriorityQueue;

/**
 * Gives exact scores to the entries that a scan could not rule out, the most promising first. Only exact scores rule any out: where
 * the codes' errors are larger than the differences, as among near duplicates, the best estimates are merely the luckiest. For
 * one thread, and reused.
 */
final class Refiner {
    /** Their cache misses overlap. */
    private static final int AT_ONCE = 10;

    private final LowestFirst hopefuls = new LowestFirst();
    private final OrdinalList ordinals = new OrdinalList();
    private final OrdinalList depths = new OrdinalList();
    private final OrdinalList batch = new OrdinalList();
    private final int[] batchDepths = new int[AT_ONCE];

    /** The best so far, with the worst of them first. */
    private final PriorityQueue<Found> best = new PriorityQueue<>();

    private Metric metric = Metric.L2;
    private int wanted;
    private double threshold;

    private record Found(double score, int depth) implements Comparable<Found> {
        @Override
        public int compareTo(Found other) {
            return Double.compare(score, other.score);
        }
    }

    void reset(Metric newMetric, int count) {
        metric = newMetric;
        wanted = count;
        threshold = Double.POSITIVE_INFINITY;
        hopefuls.clear();
        ordinals.clear();
        depths.clear();
        best.clear();
    }

    /** A distance that enough entries are known to be within. */
    double threshold() {
        return threshold;
    }

    /** @param depth how far the scan had got when it met the entry */
    void offer(int ordinal, double least, int depth) {
        hopefuls.add(least, ordinals.size());
        ordinals.add(ordinal);
        depths.add(depth);
    }

    /** Ranks so many entries, or fewer if no more may be among the best. */
    void refine(Ranker ranker, int most) {
        for (int left = most; left > 0 && hopefuls.hasNextUpTo(threshold); left -= batch.size()) {
            batch.clear();
            while (batch.size() < Math.min(left, AT_ONCE) && hopefuls.hasNextUpTo(threshold)) {
                int number = hopefuls.next();
                batchDepths[batch.size()] = depths.get(number);
                batch.add(ordinals.get(number));
            }
            ranker.rank(batch);
            for (int i = 0; i < batch.size(); i++) {
                keep(ranker.lastScore(i), batchDepths[i]);
            }
        }
    }

    /** The greatest depth at which one of the best was met. */
    int deepest() {
        int deepest = 0;
        for (Found found : best) {
            deepest = Math.max(deepest, found.depth);
        }
        return deepest;
    }

    private void keep(double score, int depth) {
        if (best.size() < wanted || score > best.element().score) {
            best.add(new Found(score, depth));
            if (best.size() > wanted) {
                best.remove();
            }
            if (best.size() == wanted) {
                // An entry with the same score may still win by its name.
                threshold = distanceOf(Math.nextDown(best.element().score));
            }
        }
    }

    private double distanceOf(double score) {
        return switch (metric) {
            case COSINE, COSINE_NORMALIZED -> 4 - 4 * score;
            case L2 -> (1 / score - 1) * (1 / score - 1);
            case IP -> -2 * score;
        };
    }
}
