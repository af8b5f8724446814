package dunlin.diskann.search;

import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.element.Elements;
import java.util.ArrayList;
import java.util.List;

/** The best ordinals so far by exact score, ties by name: a heap with the worst on top. For one thread, and reused. */
public final class TopHits {
    /** Where {@link Elements#touchNames} leaves its result. */
    int touched;

    private int[] ordinals = new int[16];
    private double[] scores = new double[16];
    private int size;
    private int limit;
    private double minScore;

    TopHits() {}

    void reset(int newLimit, double newMinScore) {
        minScore = newMinScore;
        limit = newLimit;
        size = 0;
        if (ordinals.length <= limit) {
            ordinals = new int[limit + 1];
            scores = new double[limit + 1];
        }
    }

    /** The least score with which an ordinal could get in. */
    public double threshold() {
        return size < limit ? minScore : scores[0];
    }

    /** Whether there is room for an ordinal with this score, whatever the least that is wanted. */
    boolean admits(double score) {
        return size < limit || score >= scores[0];
    }

    public void offer(Elements elements, int ordinal, double score) {
        if (!(score >= minScore && admits(score))) {
            return;
        }
        ordinals[size] = ordinal;
        scores[size] = score;
        if (size < limit) {
            for (int i = size++; i > 0 && isWorse(elements, i, (i - 1) / 2); i = (i - 1) / 2) {
                swap(i, (i - 1) / 2);
            }
        } else if (isWorse(elements, 0, size)) {
            swap(0, size);
            sink(elements);
        }
    }

    /** Empties the heap into a list, best first. */
    List<Hit> drain(Elements elements, Detail detail) {
        int count = size;
        touched = elements.touchNames(ordinals, count);
        while (size > 1) {
            swap(0, --size);
            sink(elements);
        }
        size = 0;
        elements.meterCopies(ordinals, count, detail);
        List<Hit> hits = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            hits.add(new Hit(elements.element(ordinals[i], detail), scores[i]));
        }
        return hits;
    }

    private void sink(Elements elements) {
        for (int i = 0, child = 1; child < size; i = child, child = 2 * i + 1) {
            if (child + 1 < size && isWorse(elements, child + 1, child)) {
                child++;
            }
            if (!isWorse(elements, child, i)) {
                return;
            }
            swap(i, child);
        }
    }

    private boolean isWorse(Elements elements, int a, int b) {
        return scores[a] == scores[b] ? elements.compareNames(ordinals[a], ordinals[b]) > 0 : scores[a] < scores[b];
    }

    private void swap(int a, int b) {
        int ordinal = ordinals[a];
        ordinals[a] = ordinals[b];
        ordinals[b] = ordinal;
        double score = scores[a];
        scores[a] = scores[b];
        scores[b] = score;
    }
}
