package dunlin.diskann;

/** How closeness is scored. A higher score is always closer. */
public enum Metric {
    /** {@code (1 + cos) / 2}. A zero vector scores 0.5 against everything. */
    COSINE,
    /** Cosine, for a caller who says that its vectors have length 1. Scores are right even where they do not. */
    COSINE_NORMALIZED,
    /** {@code 1 / (1 + distance)}, with the Euclidean distance. */
    L2,
    /** The inner product. */
    IP;

    public boolean isCosine() {
        return this == COSINE || this == COSINE_NORMALIZED;
    }
}
