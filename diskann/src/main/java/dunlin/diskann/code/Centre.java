package dunlin.diskann.code;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Finds the point that codes are offsets from. Data far from the origin would otherwise all get the same code. */
public final class Centre {
    /** Enough vectors to place the centre to a small fraction of their spread. */
    public static final int SAMPLE = 256;

    /** The squared drift, as a share of the squared spread, that is worth coding a set again for. */
    private static final double TOLERANCE = 0.05;

    private Centre() {}

    /** A better centre for a sample of vectors, unless the current one is good enough. */
    public static Optional<double[]> improve(double[] current, List<float[]> sample, boolean cosine) {
        double[] gains = sample.stream()
                .mapToDouble(vector -> gain(vector, current.length, cosine))
                .toArray();
        int count = gains.length;
        // Means of the middle values and a median spread, so that no outlier can drag them.
        int trimmed = (count + 13) / 16;
        double[] centre = new double[current.length];
        double[] column = new double[count];
        double[] spreads = new double[count];
        double drift = 0;
        for (int d = 0; d < centre.length; d++) {
            for (int i = 0; i < count; i++) {
                column[i] = sample.get(i)[d] * gains[i];
            }
            Arrays.sort(column);
            for (int i = trimmed; i < count - trimmed; i++) {
                centre[d] += column[i] / (count - 2 * trimmed);
            }
            for (int i = 0; i < count; i++) {
                double offset = sample.get(i)[d] * gains[i] - centre[d];
                spreads[i] += offset * offset;
            }
            drift += (centre[d] - current[d]) * (centre[d] - current[d]);
        }
        Arrays.sort(spreads);
        double spread = spreads[count / 2];
        // Mostly equal vectors say nothing about where the others lie.
        boolean degenerate = count > 2 && spread <= drift * 1e-14;
        return drift > TOLERANCE * spread && !degenerate ? Optional.of(centre) : Optional.empty();
    }

    /** What to multiply a vector by: 1, or under cosine what gives it length 1, and 0 if nothing does. */
    public static double gain(float[] vector, int dimensions, boolean cosine) {
        if (!cosine) {
            return 1;
        }
        double sum = 0;
        for (int i = 0; i < dimensions; i++) {
            sum += (double) vector[i] * vector[i];
        }
        return sum == 0 ? 0 : 1 / Math.sqrt(sum);
    }
}
