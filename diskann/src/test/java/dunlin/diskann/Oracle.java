package dunlin.diskann;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Predicate;

/** What an index should hold, and exact answers by the plainest arithmetic. */
final class Oracle {
    final Map<String, float[]> vectors = new LinkedHashMap<>();
    private final Metric metric;

    Oracle(Metric metric) {
        this.metric = metric;
    }

    double score(float[] a, float[] b) {
        double ab = 0;
        double aa = 0;
        double bb = 0;
        double squares = 0;
        for (int i = 0; i < a.length; i++) {
            ab += (double) a[i] * b[i];
            aa += (double) a[i] * a[i];
            bb += (double) b[i] * b[i];
            squares += ((double) a[i] - b[i]) * ((double) a[i] - b[i]);
        }
        return switch (metric) {
            case COSINE, COSINE_NORMALIZED -> aa == 0 || bb == 0 ? 0.5 : (1 + ab / Math.sqrt(aa * bb)) / 2;
            case L2 -> 1 / (1 + Math.sqrt(squares));
            case IP -> ab;
        };
    }

    /** The closest names that pass, best first, ties by name. */
    List<String> nearest(float[] query, int count, Predicate<String> passes) {
        record Scored(String name, double score) {}
        Comparator<Scored> bestFirst =
                Comparator.comparingDouble(Scored::score).reversed().thenComparing(Scored::name);
        PriorityQueue<Scored> best = new PriorityQueue<>(bestFirst.reversed());
        vectors.forEach((name, vector) -> {
            double score = passes.test(name) ? score(query, vector) : Double.NaN;
            if (score
                    >= (best.isEmpty() || best.size() < count
                            ? Double.NEGATIVE_INFINITY
                            : best.element().score())) {
                best.add(new Scored(name, score));
                if (best.size() > count) {
                    best.remove();
                }
            }
        });
        return best.stream().sorted(bestFirst).map(Scored::name).toList();
    }
}
