package dunlin.service;

import java.util.OptionalDouble;

/**
 * How a hybrid search makes one ranking of its two.
 *
 * @param candidates how many of the best of each it takes
 * @param textWeight from 0 to 1, for a weighted sum of scores. If it is empty, ranks are fused
 * @param minSimilarity candidates whose vectors score lower are left out of the vector's ranking
 */
public record Fusion(int candidates, OptionalDouble textWeight, double minSimilarity) {
    public static final int DEFAULT_CANDIDATES = 100;

    /** The usual constant of reciprocal rank fusion, which keeps the first few ranks from deciding everything. */
    private static final int RANK_OFFSET = 60;

    /**
     * What each place of one ranking adds to its element's score. For a weighted sum, scores are scaled so that the last
     * candidate has 0 and the first has 1.
     *
     * @param scores best first
     */
    public double[] shares(double[] scores, boolean ofText) {
        double[] shares = new double[scores.length];
        for (int i = 0; i < scores.length; i++) {
            if (textWeight.isEmpty()) {
                shares[i] = 1.0 / (RANK_OFFSET + i + 1);
            } else {
                double least = scores[scores.length - 1];
                double scaled = scores[0] == least ? 1 : (scores[i] - least) / (scores[0] - least);
                shares[i] = scaled * (ofText ? textWeight.getAsDouble() : 1 - textWeight.getAsDouble());
            }
        }
        return shares;
    }
}
