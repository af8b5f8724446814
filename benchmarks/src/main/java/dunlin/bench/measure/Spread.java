package dunlin.bench.measure;

import java.util.Arrays;

/** The middle and the ends of repeated measurements. */
public record Spread(double least, double median, double most) {
    public static Spread of(double... samples) {
        double[] sorted = Arrays.stream(samples).sorted().toArray();
        int count = sorted.length;
        return new Spread(sorted[0], (sorted[(count - 1) / 2] + sorted[count / 2]) / 2, sorted[count - 1]);
    }
}
