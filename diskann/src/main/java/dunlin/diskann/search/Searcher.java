package dunlin.diskann.search;

import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.Metric;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.diskann.element.Elements;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.OrdinalList;
import java.util.List;

/**
 * Plans the searches of a set at one moment: it scans the full vectors where no index could do better, and otherwise asks
 * the set's index. Either way a {@link Ranker} gives the results their exact scores. Any thread may call.
 */
public record Searcher(IndexSettings settings, Elements elements, DiskWatch disk, Finder index) {
    /** A set up to this size is scanned exactly. */
    public static final int SMALL_SET = 1000;

    /** A thread does not keep the working memory of a wider search for its next one. */
    public static final int MOST_KEPT_WIDTH = 20_000;

    /** What the beam, the shortlists and the best hits take for each of their places. */
    private static final long BYTES_PER_WIDTH = 96;

    /** So few matches that estimating first would save nothing. */
    private static final int FEW_MATCHES = 64;

    private static final ThreadLocal<Ranker> RANKERS = ThreadLocal.withInitial(Ranker::new);

    /** The part of an index that searches. */
    public interface Finder {
        /** Gives the ranker each match that may be among the closest, once. There are more matches than it ranks. */
        void find(Query query, Ranker ranker);
    }

    /** In components. Below 128, finding a vector costs more than reading it. */
    public static long costOfVector(int dimensions) {
        return Math.max(dimensions, 128);
    }

    /** The best of the {@code wanted} ordinals, of which there are {@code count}. See {@link Effort#sure} for the last. */
    public List<Hit> search(Vector vector, SearchOptions options, long[] wanted, int count, int sure) {
        if (count == 0) {
            return List.of();
        }
        Matches matches = new Matches(wanted, count, elements.size());
        Effort effort = Effort.of(settings, options, elements.size()).withSure(sure);
        int width = Math.min(effort.width(), count);
        Meter.current().borrow(BYTES_PER_WIDTH * width);
        try (Ranker ranker = ranker(vector, Math.min(options.count(), count), options.minScore())) {
            if (options.exact()
                    || elements.size() <= SMALL_SET
                    || count <= Math.max(FEW_MATCHES, 2L * effort.ranked())
                    || (settings.metric() != Metric.L2 && isZero(vector))) {
                ranker.rank(matches);
            } else {
                index.find(new Query(vector, options, matches, effort), ranker);
            }
            return ranker.drain(options.detail());
        } finally {
            if (width > MOST_KEPT_WIDTH) {
                RANKERS.remove();
            }
        }
    }

    /** Ranks exactly these ordinals. */
    public List<Hit> rank(Vector vector, OrdinalList ordinals) {
        try (Ranker ranker = ranker(vector, ordinals.size(), Double.NEGATIVE_INFINITY)) {
            ranker.rank(ordinals);
            return ranker.drain(Detail.NAME);
        }
    }

    private Ranker ranker(Vector vector, int count, double minScore) {
        return RANKERS.get().start(this, vector, count, minScore);
    }

    private static boolean isZero(Vector vector) {
        for (float component : vector.array()) {
            if (component != 0) {
                return false;
            }
        }
        return true;
    }
}
