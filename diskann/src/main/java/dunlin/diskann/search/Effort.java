package dunlin.diskann.search;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.Quantization;
import dunlin.diskann.SearchOptions;

/**
 * How hard a search works.
 *
 * @param width of the beam
 * @param count the results wanted
 * @param chosen whether the index chose the width, and not the caller
 * @param sure how many of the first results must be well within the beam, if the index chose its width
 */
public record Effort(int width, int count, boolean chosen, int sure) {
    private static final int DEFAULT_WIDTH = 100;
    private static final double LEAST_WIDTH_PER_RESULT = 1.5;

    /** The size up to which the default width is enough. */
    private static final double DEFAULT_WIDTH_SIZE = 100_000;

    /** By default the width grows with the set, as the same recall takes more there. */
    public static Effort of(IndexSettings settings, SearchOptions options, int size) {
        if (options.effort() > 0) {
            return new Effort(Math.max(options.effort(), options.count()), options.count(), false, Integer.MAX_VALUE);
        }
        double usual = DEFAULT_WIDTH * Math.sqrt(Math.sqrt(Math.max(1, size / DEFAULT_WIDTH_SIZE)));
        double width = Math.max(usual, LEAST_WIDTH_PER_RESULT * options.count());
        return new Effort(
                (int) (settings.quantization() == Quantization.BIN ? 1.5 * width : width),
                options.count(),
                true,
                Integer.MAX_VALUE);
    }

    /**
     * How many of the closest elements the search settles by their exact scores. Nothing else depends on the count, so
     * searches of one width agree on the order of this many, however few each of them asks for.
     */
    public int ranked() {
        return Math.max(count, Math.min(SearchOptions.STABLE_RESULTS, width / SearchOptions.EFFORT_PER_STABLE_RESULT));
    }

    /** The share of the results that the search must be sure of. */
    public double sureShare() {
        return Math.min(1, (double) sure / count);
    }

    /** With a share of the width, as far as the count allows. A width that the caller chose stays. */
    public Effort narrowed(double share) {
        return chosen
                ? withWidth((int) Math.min(width, Math.max(Math.ceil(share * width), LEAST_WIDTH_PER_RESULT * count)))
                : this;
    }

    public Effort withWidth(int newWidth) {
        return new Effort(newWidth, count, chosen, sure);
    }

    public Effort withSure(int newSure) {
        return new Effort(width, count, chosen, newSure);
    }
}
