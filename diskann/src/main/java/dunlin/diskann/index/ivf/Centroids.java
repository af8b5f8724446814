package dunlin.diskann.index.ivf;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the centroids for a sample of a list's points. */
final class Centroids {
    private static final int ROUNDS = 4;

    private Centroids() {}

    /** None, their mean, or the means of two halves. */
    static List<float[]> of(List<float[]> points, int count) {
        if (count == 0 || points.isEmpty()) {
            return List.of();
        }
        return count == 1 || points.size() == 1 ? List.of(mean(points)) : halves(points);
    }

    /** It is 2-means with halves of equal size, so that an outlier cannot take a centroid for itself. */
    private static List<float[]> halves(List<float[]> points) {
        int middle = points.size() / 2;
        List<float[]> means = List.of(points.getFirst(), points.getLast());
        for (int round = 0; round < ROUNDS; round++) {
            float[] from = means.getFirst();
            float[] to = means.getLast();
            double[] along =
                    points.stream().mapToDouble(point -> along(point, from, to)).toArray();
            List<float[]> sorted = IntStream.range(0, along.length)
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> along[i]))
                    .map(points::get)
                    .toList();
            means = List.of(mean(sorted.subList(0, middle)), mean(sorted.subList(middle, sorted.size())));
        }
        return means;
    }

    private static double along(float[] point, float[] from, float[] to) {
        double sum = 0;
        for (int i = 0; i < point.length; i++) {
            sum += ((double) point[i] - from[i]) * ((double) to[i] - from[i]);
        }
        return sum;
    }

    private static float[] mean(List<float[]> points) {
        double[] sum = new double[points.getFirst().length];
        for (float[] point : points) {
            for (int i = 0; i < sum.length; i++) {
                sum[i] += point[i];
            }
        }
        float[] mean = new float[sum.length];
        for (int i = 0; i < sum.length; i++) {
            mean[i] = (float) (sum[i] / points.size());
        }
        return mean;
    }
}
