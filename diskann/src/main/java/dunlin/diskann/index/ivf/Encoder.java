package dunlin.diskann.index.ivf;

import dunlin.diskann.Metric;

/**
 * Codes elements' offsets from one centroid. The scale makes estimates exact along that offset, as in RaBitQ, which leaves
 * an error at right angles to it.
 */
final class Encoder {
    /** Each takes out most of what is left of the error along the vector. */
    private static final int MOST_SWAPS = 2;

    /** The inner product with a query's best results, over their lengths, that the anisotropic loss is made for. */
    private static final double TYPICAL_COSINE = 0.5;

    /** About what the anisotropic loss leaves of the usual error along a vector. Less is not worth a look at every word. */
    static final double LEFT_ALONG = 0.3;

    private final Cell cell;
    private final float[] centroid;

    /** The rotated way from the anchor to the centroid. */
    private final double[] offset;

    Encoder(Cell cell, float[] centroid) {
        this.cell = cell;
        this.centroid = centroid;
        offset = cell.codebook.offsetOf(centroid);
    }

    Entry encode(int ordinal, float[] point) {
        Codebook book = cell.codebook;
        Shape shape = book.shape;
        double[] residual = new double[shape.padded()];
        for (int i = 0; i < shape.dimensions(); i++) {
            residual[i] = (double) point[i] - centroid[i];
        }
        Codebook.rotate(residual);
        double squares = Codebook.dot(residual, residual);
        double spread = Math.sqrt(squares / residual.length);
        double[] products = book.products(residual);
        int[] words = book.closest(products, spread == 0 ? 0 : 1 / spread);
        double along = sum(products, words);
        double scale = along > 0 ? squares / along : spread;
        if (shape.anisotropic() && shape.metric() != Metric.L2 && scale > 0) {
            double[] direction = directionOf(residual);
            favourDirection(book, words, products, 1 / scale, direction, Codebook.dot(residual, direction) / scale);
        }
        double bias = shape.innerProduct() ? 0 : squares + 2 * scale * dot(book, words, offset);
        // A vector without a direction lies at the origin, yet scores as one at right angles to the query does.
        return new Entry(
                ordinal, cell, pack(words), scale, shape.metric().isCosine() && isZero(point) ? bias + 1 : bias);
    }

    /**
     * Changes words for as long as that lowers ScaNN's anisotropic loss. It weighs the error along the vector above the
     * rest, since the queries that the vector ranks high for point roughly its way.
     *
     * @param products of the words with the residual, which the factor brings to their scale
     * @param wanted how far that reaches along the direction
     */
    private static void favourDirection(
            Codebook book, int[] words, double[] products, double factor, double[] direction, double wanted) {
        double weight = direction.length * TYPICAL_COSINE * TYPICAL_COSINE / (1 - TYPICAL_COSINE * TYPICAL_COSINE);
        double[] shifts = book.products(direction);
        for (int swap = 0; swap < MOST_SWAPS; swap++) {
            double error = wanted - sum(shifts, words);
            double least = weight * error * error;
            int best = -1;
            if (error * error < LEFT_ALONG * LEFT_ALONG * book.distortion) {
                return;
            }
            for (int subspace = 0; subspace < words.length; subspace++) {
                int first = subspace * Codebook.WORDS;
                int now = words[subspace];
                double without = error + shifts[first + now];
                double cost = book.squares[now] - 2 * factor * products[first + now];
                for (int word = 0; word < Codebook.WORDS; word++) {
                    double left = without - shifts[first + word];
                    double loss =
                            book.squares[word] - 2 * factor * products[first + word] - cost + weight * left * left;
                    if (loss < least && word != now) {
                        least = loss;
                        best = first + word;
                    }
                }
            }
            if (best < 0) {
                return;
            }
            words[best / Codebook.WORDS] = best % Codebook.WORDS;
        }
    }

    /** Rotated, as its three parts are already. */
    private double[] directionOf(double[] residual) {
        double[] direction = new double[residual.length];
        for (int i = 0; i < direction.length; i++) {
            direction[i] = cell.codebook.rotatedAnchor[i] + offset[i] + residual[i];
        }
        double length = Math.sqrt(Codebook.dot(direction, direction));
        double gain = length == 0 ? 0 : 1 / length;
        for (int i = 0; i < direction.length; i++) {
            direction[i] *= gain;
        }
        return direction;
    }

    private static boolean isZero(float[] point) {
        for (float component : point) {
            if (component != 0) {
                return false;
            }
        }
        return true;
    }

    private static double dot(Codebook book, int[] words, double[] values) {
        double sum = 0;
        for (int subspace = 0; subspace < words.length; subspace++) {
            sum += book.dot(words[subspace], values, subspace);
        }
        return sum;
    }

    private static double sum(double[] products, int[] words) {
        double sum = 0;
        for (int subspace = 0; subspace < words.length; subspace++) {
            sum += products[subspace * Codebook.WORDS + words[subspace]];
        }
        return sum;
    }

    private static byte[] pack(int[] words) {
        byte[] code = new byte[words.length / 2];
        for (int i = 0; i < code.length; i++) {
            code[i] = (byte) (words[2 * i] | words[2 * i + 1] << 4);
        }
        return code;
    }
}
