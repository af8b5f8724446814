package dunlin.resp;

import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.assertj.core.data.Offset;

/** The scores of the {@link Model}. */
final class Scores {
    static final Offset<Double> TOLERANCE = within(1e-5);

    private Scores() {}

    static double of(String metric, int[] a, int[] b) {
        double lengths = Math.sqrt(dot(a, a) * dot(b, b));
        return switch (metric) {
            case "IP" -> dot(a, b);
            case "L2" -> 1 / (1 + Math.sqrt(dot(a, a) + dot(b, b) - 2 * dot(a, b)));
            default -> lengths == 0 ? 0.5 : (1 + dot(a, b) / lengths) / 2;
        };
    }

    private static double dot(int[] a, int[] b) {
        return IntStream.range(0, a.length).map(i -> a[i] * b[i]).sum();
    }
}
