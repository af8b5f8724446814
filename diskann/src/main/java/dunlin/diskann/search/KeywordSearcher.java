package dunlin.diskann.search;

import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.element.Elements;
import dunlin.diskann.memory.Meter;
import java.util.List;

/** Runs one keyword query on a set at one moment. */
public record KeywordSearcher(Elements elements, Finder index) {
    /** What a place among the best hits takes. */
    private static final long BYTES_PER_HIT = 12;

    /** Offers the wanted ordinals that have one of the query's terms. */
    public interface Finder {
        void find(long[] wanted, TopHits top);
    }

    /** The best of the {@code wanted} ordinals, of which there are {@code count}. */
    public List<Hit> search(SearchOptions options, long[] wanted, int count) {
        if (count == 0) {
            return List.of();
        }
        int limit = Math.min(options.count(), count);
        Meter.current().borrow(BYTES_PER_HIT * limit);
        TopHits top = new TopHits();
        top.reset(limit, options.minScore());
        index.find(wanted, top);
        return top.drain(elements, options.detail());
    }
}
