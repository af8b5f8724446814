package dunlin.actors.query;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.filter.Grouping;
import dunlin.service.Fusion;
import dunlin.service.Read;
import dunlin.service.WideSearch.Found;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes the results of one search out of what its sets or partitions have answered. For one thread. */
public final class SearchMerge {
    private final Read.Search search;

    /** The hits of all parts, or in a hybrid search their candidates by vector. */
    private final List<Found> first = new ArrayList<>();

    private final List<Found> byText = new ArrayList<>();

    public SearchMerge(Read.Search search) {
        this.search = search;
    }

    /** What each part is asked. Ranks count among all parts, so none of them can fuse its own. */
    static Read<? extends Optional<?>> share(Read.Search search) {
        return search.target() instanceof Read.Hybrid hybrid ? new Read.Candidates(hybrid, search.options()) : search;
    }

    /** Takes one part's answer to its {@link #share}, and the position of its set. */
    public SearchMerge add(int set, Object answer) {
        if (answer instanceof Read.Rankings both) {
            both.byVector().forEach(hit -> first.add(new Found(set, hit)));
            both.byText().forEach(hit -> byText.add(new Found(set, hit)));
        } else {
            ((List<?>) answer).forEach(hit -> first.add(new Found(set, (Hit) hit)));
        }
        return this;
    }

    /** The best of each group overall are among the best of that group in each part, so groups are simply counted again. */
    public List<Found> best() {
        SearchOptions options = search.options();
        List<Found> ranked = search.target() instanceof Read.Hybrid hybrid ? fuse(hybrid.fusion()) : first;
        ranked.sort(Found.BEST_FIRST);
        Grouping grouping = options.grouping();
        Grouping.Tally tally = grouping == null ? null : grouping.tally();
        return ranked.stream()
                .filter(found -> found.hit().score() >= options.minScore())
                .filter(found -> tally == null
                        || tally.admit(
                                requireNonNull(found.hit().element().revision()).attributes()))
                .limit(options.count())
                .toList();
    }

    private List<Found> fuse(Fusion fusion) {
        Map<Identity, Found> fused =
                LinkedHashMap.newLinkedHashMap(Math.min(first.size() + byText.size(), 2 * fusion.candidates()));
        addShares(first, fusion, false, fused);
        addShares(byText, fusion, true, fused);
        return new ArrayList<>(fused.values());
    }

    private static void addShares(List<Found> side, Fusion fusion, boolean ofText, Map<Identity, Found> fused) {
        side.sort(Found.BEST_FIRST);
        double[] scores = new double[Math.min(side.size(), fusion.candidates())];
        Arrays.setAll(scores, rank -> side.get(rank).hit().score());
        double[] shares = fusion.shares(scores, ofText);
        for (int rank = 0; rank < shares.length; rank++) {
            int set = side.get(rank).set();
            Element element = side.get(rank).hit().element();
            fused.merge(
                    new Identity(set, element.name()),
                    new Found(set, new Hit(element, shares[rank])),
                    (a, b) -> new Found(
                            set, new Hit(element, a.hit().score() + b.hit().score())));
        }
    }

    private record Identity(int set, Bytes name) {}
}
