package dunlin.diskann.index.ivf;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EncoderTest {
    private static final int DIMENSIONS = 256;

    private final Random random = new Random(1);
    private final float[] centroid = near(new float[DIMENSIONS], 1);

    /** The vectors share a direction, as those of a recommender do, and so does a query that ranks them high. */
    @Test
    void anisotropicCodesEstimateTheBestInnerProductsMoreExactly() {
        assertThat(squaredError(IndexKind.SCANN)).isLessThan(0.6 * squaredError(IndexKind.IVF_PQ));
    }

    private double squaredError(IndexKind kind) {
        Shape shape = Shape.of(new IndexSettings(DIMENSIONS, Metric.IP, Quantization.Q8, kind, 16, 100));
        List<float[]> points =
                Stream.generate(() -> near(centroid, 0.5)).limit(500).toList();
        Codebook book = Codebook.train(shape, 1, points);
        double squares = 0;
        for (float[] point : points) {
            Entry entry = new Encoder(new Cell(book), centroid).encode(1, point);
            float[] query = near(point, 0.5);
            double[] rotated = book.offsetOf(query);
            double error = IntStream.range(0, DIMENSIONS)
                    .mapToDouble(i -> query[i] * (centroid[i] - point[i]))
                    .sum();
            for (int subspace = 0; subspace < shape.subspaces(); subspace++) {
                error += entry.scale()
                        * book.dot(entry.code()[subspace / 2] >> subspace % 2 * 4 & 15, rotated, subspace);
            }
            squares += error * error;
        }
        return squares;
    }

    private float[] near(float[] centre, double deviation) {
        float[] vector = centre.clone();
        for (int i = 0; i < vector.length; i++) {
            vector[i] += (float) (deviation * random.nextGaussian());
        }
        return vector;
    }
}
