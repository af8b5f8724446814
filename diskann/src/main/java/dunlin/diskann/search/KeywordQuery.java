package dunlin.diskann.search;

import dunlin.diskann.LimitException;
import dunlin.diskann.text.TextAnalyzer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A query's text as an index sees it.
 *
 * @param terms all different, in the order of their first use
 * @param repeats how often the query has each
 */
public record KeywordQuery(List<String> terms, List<Integer> repeats) {
    public static final int MAX_WORDS = 1024;

    public static KeywordQuery of(String text, TextAnalyzer analyzer) {
        List<String> all = analyzer.queryTerms(text);
        if (all.size() > MAX_WORDS) {
            throw new LimitException("text", "the query has " + all.size() + " words, over the limit of " + MAX_WORDS);
        }
        Map<String, Integer> counts = new LinkedHashMap<>();
        all.forEach(term -> counts.merge(term, 1, Integer::sum));
        return new KeywordQuery(List.copyOf(counts.keySet()), List.copyOf(counts.values()));
    }
}
