package dunlin.diskann.index;

import dunlin.diskann.TextStatistics;
import dunlin.diskann.element.Elements;
import dunlin.diskann.filter.WordSource;
import dunlin.diskann.search.KeywordQuery;
import dunlin.diskann.search.TopHits;

/** Finds a set's elements by the terms of their texts. Its readers hold the epoch of the elements that they pass, and no lock. */
public interface KeywordIndex extends Index, WordSource {
    /** The frequencies may include commits that are later than the elements. */
    TextStatistics statistics(KeywordQuery query, Elements elements);

    /** Offers each of the wanted ordinals that may be among the best, with its BM25 score. */
    void find(KeywordQuery query, TextStatistics statistics, Elements elements, long[] wanted, TopHits top);
}
