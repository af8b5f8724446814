package dunlin.diskann.search;

import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.IndexKind;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.element.Elements;
import dunlin.diskann.graph.Graph;
import dunlin.diskann.memory.SlotList;
import java.util.List;

/** Chooses how to answer a query, and answers it. Each thread has its own, which holds all its working memory. */
public final class Searcher {
    /** A set up to this size is scanned exactly. */
    public static final int SMALL_SET = 1000;

    /** So few matches that estimating first would save nothing. */
    private static final int FEW_MATCHES = 64;

    private static final double NO_DIRECTION_SCORE = 0.5;
    private static final ThreadLocal<Searcher> OF_THREAD = ThreadLocal.withInitial(Searcher::new);

    private final Candidates candidates = new Candidates();
    private final GraphSearch graphSearch = new GraphSearch(candidates);
    private final Ranker ranker = new Ranker();
    private final SlotList unlinked = new SlotList();
    private final SlotList batch = new SlotList();

    /** What a search runs on. */
    public interface Source {
        IndexSettings settings();

        Elements elements();

        DiskWatch disk();

        /** Adds the wanted slots that are not linked, and returns a graph that holds all the others. */
        Graph graph(long[] wanted, SlotList unlinked);
    }

    private Searcher() {}

    public static Searcher ofThread() {
        return OF_THREAD.get();
    }

    /** The best of the {@code wanted} slots, of which there are {@code count}. */
    public List<Hit> search(Source source, float[] query, SearchOptions options, long[] wanted, int count) {
        if (count == 0) {
            return List.of();
        }
        Elements elements = source.elements();
        IndexSettings settings = source.settings();
        Matches matches = new Matches(wanted, count, elements.size());
        Effort effort = Effort.of(settings, options, elements.size());
        ranker.reset(query, Math.min(options.count(), count), options.minScore());
        if (options.exact()
                || settings.kind() == IndexKind.FLAT
                || elements.size() <= SMALL_SET
                || count <= Math.max(FEW_MATCHES, 2L * effort.ranked())
                || (settings.metric() != Metric.L2 && isZero(query))) {
            matches.inBatches(batch, Ranker.BATCH, slots -> ranker.rank(elements, slots, source.disk()));
        } else {
            searchCodes(source, query, options, matches, effort);
        }
        return ranker.top.drain(elements, options.detail());
    }

    /** Ranks exactly these slots. */
    public List<Hit> rank(Source source, float[] query, SlotList slots) {
        ranker.reset(query, slots.size(), Double.NEGATIVE_INFINITY);
        ranker.rank(source.elements(), slots, source.disk());
        return ranker.top.drain(source.elements(), Detail.NAME);
    }

    private void searchCodes(Source source, float[] query, SearchOptions options, Matches matches, Effort first) {
        unlinked.clear();
        Graph graph = source.graph(matches.bits(), unlinked);
        graph.codes().aim(candidates.probe, query, source.settings().metric() == Metric.IP);
        int cap = options.filter() == null ? 0 : options.filterEffort();
        GraphSearch.Outcome outcome = new GraphSearch.Outcome(true, first);
        if (cap > 0 && cap < GraphSearch.scanCost(matches)) {
            graphSearch.walkAtMost(graph, matches, first, cap);
        } else {
            outcome = graphSearch.walk(graph, matches, first);
        }
        candidates.reset(outcome.effort().ranked());
        if (outcome.walked()) {
            graphSearch.collect(graph, matches, unlinked);
        } else {
            matches.inBatches(batch, Candidates.BATCH, slots -> candidates.estimate(graph.codes(), slots));
        }
        ranker.rank(source.elements(), candidates.finish(graph.codes()), source.disk());
        if (outcome.walked() && ranker.top.admits(NO_DIRECTION_SCORE)) {
            candidates.reset(first.ranked());
            graphSearch.includeTwins(graph.rows(), Graph.ENTRY, matches);
            ranker.rank(source.elements(), candidates.finish(graph.codes()), source.disk());
        }
    }

    private static boolean isZero(float[] vector) {
        for (float component : vector) {
            if (component != 0) {
                return false;
            }
        }
        return true;
    }
}
