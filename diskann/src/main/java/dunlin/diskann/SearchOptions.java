package dunlin.diskann;

import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import org.jspecify.annotations.Nullable;

/**
 * How to search.
 *
 * @param count the most results wanted, at least 1
 * @param effort the width of the beam; 0 lets the index choose
 * @param filterEffort caps the beam of a filtered search, which may then return too few; 0 for no cap
 * @param minScore results that score lower are left out
 * @param exact scans the full vectors instead of walking the graph
 * @param grouping limits the results that share the value of an attribute
 */
public record SearchOptions(
        int count,
        int effort,
        @Nullable Filter filter,
        int filterEffort,
        double minScore,
        boolean exact,
        Detail detail,
        @Nullable Grouping grouping) {

    /** The most results whose order a search can keep whatever its count. */
    public static final int STABLE_RESULTS = 1000;

    /** The effort that each of them takes. */
    public static final int EFFORT_PER_STABLE_RESULT = 10;

    public static SearchOptions top(int count) {
        return new SearchOptions(count, 0, null, 0, Double.NEGATIVE_INFINITY, false, Detail.NAME, null);
    }

    public SearchOptions withEffort(int newEffort) {
        return new SearchOptions(count, newEffort, filter, filterEffort, minScore, exact, detail, grouping);
    }

    /**
     * With the effort at which the order of the first thousand results does not depend on the count, so that searches of
     * different depths can be cut into pages.
     */
    public SearchOptions withStableOrder() {
        long stable = Math.max(EFFORT_PER_STABLE_RESULT * STABLE_RESULTS, 2L * count);
        return withEffort(Math.clamp(stable, effort, Integer.MAX_VALUE));
    }

    public SearchOptions withFilter(@Nullable Filter newFilter, int newFilterEffort) {
        return new SearchOptions(count, effort, newFilter, newFilterEffort, minScore, exact, detail, grouping);
    }

    /** Keeps the results that score at least {@code 1 - epsilon}. */
    public SearchOptions withEpsilon(double epsilon) {
        return withMinScore(1 - epsilon);
    }

    public SearchOptions withMinScore(double newMinScore) {
        return new SearchOptions(count, effort, filter, filterEffort, newMinScore, exact, detail, grouping);
    }

    public SearchOptions withExact(boolean newExact) {
        return new SearchOptions(count, effort, filter, filterEffort, minScore, newExact, detail, grouping);
    }

    public SearchOptions withDetail(Detail newDetail) {
        return new SearchOptions(count, effort, filter, filterEffort, minScore, exact, newDetail, grouping);
    }

    public SearchOptions withCount(int newCount) {
        return new SearchOptions(newCount, effort, filter, filterEffort, minScore, exact, detail, grouping);
    }

    public SearchOptions withGrouping(@Nullable Grouping newGrouping) {
        return new SearchOptions(count, effort, filter, filterEffort, minScore, exact, detail, newGrouping);
    }
}
