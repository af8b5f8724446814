package dunlin.diskann.index.ivf;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.code.Centre;
import dunlin.diskann.code.Rotation;
import dunlin.diskann.kernel.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;

/**
 * The sixteen words that a subspace's nibble chooses from. What is coded has been rotated at random and scaled to components
 * of about 1, so all subspaces look alike and share the words. Any thread may read.
 */
final class Codebook {
    static final int WORDS = Kernels.LANES;

    private static final long ROTATION_SEED = 1;
    private static final int SAMPLED_PIECES = 6144;

    /** Random pieces among the real ones keep the words sound where the sample is all alike. */
    private static final int RANDOM_PIECES = 2048;

    private static final int ROUNDS = 12;

    /** It stands in for a piece's own squared length, which is at most that of the whole vector. */
    private static final double ABOVE_ANY_SQUARE = 2.0 * IndexSettings.MAX_DIMENSIONS;

    final Shape shape;

    /** It counts the set's trainings. */
    final int generation;

    /** Queries are taken from this point, so that data far from the origin does not drown in the tables' rounding. */
    final double[] anchor;

    final double[] rotatedAnchor;

    /** One after the other. */
    final double[] words;

    /** Their squared lengths. */
    final double[] squares = new double[WORDS];

    final double longestWord;

    /** The words again, each with zeros up to the widest that there are, so that loops over them have a fixed shape. */
    private final double[] padded = new double[WORDS * Shape.WIDEST];

    /** The mean squared error of a component. */
    final double distortion;

    Codebook(Shape shape, int generation, double[] anchor, double[] words, double distortion) {
        this.shape = shape;
        this.generation = generation;
        this.anchor = anchor;
        rotatedAnchor = Arrays.copyOf(anchor, shape.padded());
        rotate(rotatedAnchor);
        this.words = words;
        this.distortion = distortion;
        for (int word = 0; word < WORDS; word++) {
            System.arraycopy(words, word * shape.width(), padded, word * Shape.WIDEST, shape.width());
            squares[word] = dot(word, words, word);
        }
        longestWord = Math.sqrt(Arrays.stream(squares).max().orElseThrow());
    }

    /** By k-means, on the pieces of some vectors. */
    static Codebook train(Shape shape, int generation, List<float[]> sample) {
        double[] origin = new double[shape.dimensions()];
        double[] centre =
                Centre.improve(origin, sample, shape.metric().isCosine()).orElse(origin);
        Random random = new Random(generation);
        int width = shape.width();
        double[] pieces = DoubleStream.concat(
                        DoubleStream.generate(random::nextGaussian).limit((long) RANDOM_PIECES * width),
                        sample.stream()
                                .flatMapToDouble(vector -> standardized(shape, vector, centre))
                                .limit((long) SAMPLED_PIECES * width))
                .toArray();
        Codebook book = new Codebook(
                shape, generation, shape.innerProduct() ? origin : centre, Arrays.copyOf(pieces, WORDS * width), 0);
        for (int round = 0; round < ROUNDS; round++) {
            book = book.improved(pieces);
        }
        return book;
    }

    static void rotate(double[] values) {
        Rotation.rotate(values, values.length, ROTATION_SEED);
    }

    /** Of two rotated vectors, whose length is a multiple of four. One sum would wait for its own additions. */
    static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i += 4) {
            sum += (a[i] * b[i] + a[i + 1] * b[i + 1]) + (a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3]);
        }
        return sum;
    }

    /** The rotated way from the anchor to a point. */
    double[] offsetOf(float[] point) {
        return offset(shape, point, anchor);
    }

    /** Gives the dot product of each word with each piece of some values, piece by piece. */
    double[] products(double[] values) {
        int width = shape.width();
        double[] products = new double[values.length / width * WORDS];
        for (int at = 0, out = 0; at < values.length; at += width, out += WORDS) {
            double first = values[at];
            double second = width > 1 ? values[at + 1] : 0;
            double third = width > 2 ? values[at + 2] : 0;
            double fourth = width > 3 ? values[at + 3] : 0;
            for (int word = 0; word < WORDS; word++) {
                products[out + word] = (first * padded[4 * word] + second * padded[4 * word + 1])
                        + (third * padded[4 * word + 2] + fourth * padded[4 * word + 3]);
            }
        }
        return products;
    }

    /** For each piece the closest word, given the {@link #products} of the values, times a factor. */
    int[] closest(double[] products, double factor) {
        int[] closest = new int[products.length / WORDS];
        for (int piece = 0; piece < closest.length; piece++) {
            // The bits of a positive number order as it does. The word takes the lowest four, to spare a branch.
            long best = Long.MAX_VALUE;
            for (int word = 0; word < WORDS; word++) {
                double distance = ABOVE_ANY_SQUARE + squares[word] - 2 * factor * products[piece * WORDS + word];
                best = Math.min(best, (Double.doubleToRawLongBits(distance) & -WORDS) | word);
            }
            closest[piece] = (int) best & (WORDS - 1);
        }
        return closest;
    }

    double dot(int word, double[] values, int subspace) {
        int width = shape.width();
        double sum = 0;
        for (int i = 0; i < width; i++) {
            sum += words[word * width + i] * values[subspace * width + i];
        }
        return sum;
    }

    private static double[] offset(Shape shape, float[] point, double[] from) {
        double[] offset = new double[shape.padded()];
        for (int i = 0; i < from.length; i++) {
            offset[i] = point[i] - from[i];
        }
        rotate(offset);
        return offset;
    }

    private static DoubleStream standardized(Shape shape, float[] vector, double[] centre) {
        double[] offset = offset(shape, shape.pointOf(vector), centre);
        double spread = Math.sqrt(dot(offset, offset) / offset.length);
        return spread == 0 ? DoubleStream.empty() : Arrays.stream(offset).map(value -> value / spread);
    }

    /** One round of k-means. The distortion is measured on the random pieces, which come first. */
    private Codebook improved(double[] pieces) {
        int width = shape.width();
        int[] closest = closest(products(pieces), 1);
        // Each word counts as one of its own pieces, so that none is ever without any.
        double[] sums = words.clone();
        int[] counts = new int[WORDS];
        double errors = 0;
        for (int piece = 0; piece < closest.length; piece++) {
            counts[closest[piece]]++;
            for (int i = 0; i < width; i++) {
                sums[closest[piece] * width + i] += pieces[piece * width + i];
                double error = pieces[piece * width + i] - words[closest[piece] * width + i];
                errors += piece < RANDOM_PIECES ? error * error : 0;
            }
        }
        Arrays.setAll(sums, i -> sums[i] / (counts[i / width] + 1));
        return new Codebook(shape, generation, anchor, sums, errors / RANDOM_PIECES / width);
    }
}
