package dunlin.diskann;

import org.jspecify.annotations.Nullable;

/**
 * What is fixed for the life of an index.
 *
 * @param dimensions of the stored vectors
 * @param m half the most neighbours that an element can have
 * @param buildEffort the width of the beam that finds a new element's neighbours
 * @param text null unless the set can be searched by keyword
 */
public record IndexSettings(
        int dimensions,
        Metric metric,
        Quantization quantization,
        IndexKind kind,
        int m,
        int buildEffort,
        @Nullable TextSettings text) {
    /** Beyond this, an integer sum of products of 8-bit codes could overflow. */
    public static final int MAX_DIMENSIONS = 131_072;

    public static final int MIN_M = 4;
    public static final int MAX_M = 4096;
    public static final int DEFAULT_M = 16;
    public static final int DEFAULT_BUILD_EFFORT = 100;

    public IndexSettings(
            int dimensions, Metric metric, Quantization quantization, IndexKind kind, int m, int buildEffort) {
        this(dimensions, metric, quantization, kind, m, buildEffort, null);
    }

    /** By which a condition's {@code match} finds words. */
    public Language language() {
        return text == null ? Language.STANDARD : text.language();
    }
}
