package dunlin.actors.residency;

import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.SetRules;
import dunlin.actors.query.SearchMerge;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Snapshot;
import dunlin.diskann.TextStatistics;
import dunlin.diskann.Vector;
import dunlin.persistence.SetSettings;
import dunlin.service.Read;
import dunlin.service.WideSearch;
import java.util.List;

/** Runs searches of every kind on one moment of one shard. */
record ShardSearch(SetSettings settings, Snapshot snapshot) {
    /** Roughly what a search by keyword costs for each element of the set, in components of vectors. */
    private static final long KEYWORD_COST = 8;

    private static final long FILTER_COST = 128;

    /** The same for a plain filter whose columns are ready. */
    private static final long USUAL_FILTER_COST = 2;

    /** The last candidates add little to a fused score, and making sure of them would take most of a hybrid search's time. */
    private static final int CANDIDATES_PER_SURE = 10;

    private static final int LEAST_SURE = 10;

    static long cost(Read.Target target, SearchOptions options, Snapshot snapshot) {
        return switch (target) {
            case Read.ByText _ ->
                snapshot.size() * (options.filter() == null && options.grouping() == null ? KEYWORD_COST : FILTER_COST);
            case Read.Hybrid hybrid -> {
                SearchOptions half = options.withCount(hybrid.fusion().candidates());
                yield cost(hybrid.vector(), half, snapshot) + cost(hybrid.text(), half, snapshot);
            }
            case Read.ByVector _, Read.ByStored _, Read.ByElement _ -> snapshot.searchCost(options);
        };
    }

    /** If its filter is of the usual kind. The {@link ReadMeter} finds out one that is not. */
    static long usualCost(Read.Target target, SearchOptions options, Snapshot snapshot) {
        long cost = cost(target, options, snapshot);
        return options.filter() == null
                ? cost
                : Math.min(
                        cost,
                        cost(target, options.withFilter(null, 0), snapshot) + USUAL_FILTER_COST * snapshot.size());
    }

    List<Hit> search(Read.Target target, SearchOptions options) {
        return switch (target) {
            case Read.ByVector _, Read.ByStored _, Read.ByElement _ ->
                snapshot.search(vectorOf(target), options, sure(options));
            case Read.ByText text -> withText().searchText(text.text(), text.statistics(), options);
            case Read.Hybrid hybrid -> fused(hybrid, options);
        };
    }

    /** They have their revisions if they are to be grouped. */
    Read.Rankings candidates(Read.Hybrid hybrid, SearchOptions options) {
        Detail detail = new Detail(
                options.detail().revision() || options.grouping() != null,
                options.detail().vector());
        SearchOptions half = options.withCount(hybrid.fusion().candidates())
                .withGrouping(null)
                .withDetail(detail);
        return new Read.Rankings(
                snapshot.search(
                        vectorOf(hybrid.vector()),
                        half.withMinScore(hybrid.fusion().minSimilarity()),
                        shareOf(half.count() / CANDIDATES_PER_SURE)),
                search(hybrid.text(), half.withMinScore(Double.NEGATIVE_INFINITY)));
    }

    TextStatistics statistics(String text) {
        return withText().textStatistics(text);
    }

    /** Only the candidates that become results are copied out in full. */
    private List<Hit> fused(Read.Hybrid hybrid, SearchOptions options) {
        return new SearchMerge(new Read.Search(hybrid, options))
                .add(0, candidates(hybrid, options.withDetail(Detail.NAME))).best().stream()
                        .map(WideSearch.Found::hit)
                        .map(hit -> options.detail().equals(Detail.NAME)
                                ? hit
                                : new Hit(
                                        snapshot.get(hit.element().name(), options.detail())
                                                .orElseThrow(),
                                        hit.score()))
                        .toList();
    }

    /** A grouped search does not know beforehand how deep it will go. */
    private int sure(SearchOptions options) {
        return settings.partitioning().count() == 1 || options.grouping() != null
                ? Integer.MAX_VALUE
                : shareOf(options.count());
    }

    /**
     * How many of its results a shard must be sure of, for the set to be sure of so many. Names are spread by a hash, so a
     * partition's share is near the mean. One that has more finds those too, since they are closer than its usual last.
     */
    private int shareOf(int results) {
        int all = Math.max(LEAST_SURE, results);
        double mean = (double) all / settings.partitioning().count();
        return (int) Math.min(all, Math.ceil(mean + Math.sqrt(mean)) + 1);
    }

    private Vector vectorOf(Read.Target target) {
        return switch (target) {
            case Read.ByVector(Vector vector) -> SetRules.toQuery(settings, vector);
            case Read.ByStored(Vector vector) -> {
                SetRules.checkStoredDimensions(settings, vector);
                yield vector;
            }
            case Read.ByElement(Bytes name) ->
                snapshot.get(name, new Detail(false, true)).map(Element::vector).orElseThrow(Refusals::noSuchElement);
            case Read.ByText _, Read.Hybrid _ -> throw new IllegalArgumentException("keywords have no vector");
        };
    }

    private Snapshot withText() {
        if (settings.index().text() == null) {
            throw Refusals.invalid(
                    "text", "the set cannot be searched by keyword, since it was created without a text setting");
        }
        return snapshot;
    }
}
