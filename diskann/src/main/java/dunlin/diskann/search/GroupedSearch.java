package dunlin.diskann.search;

import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.element.Elements;
import dunlin.diskann.filter.AttributeColumns;
import dunlin.diskann.filter.Grouping;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.OrdinalList;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the best elements with only so many from each group. It searches again without the groups that are full, so
 * a large group next to the query costs one more search and hides nothing.
 */
public record GroupedSearch(Elements elements, AttributeColumns columns, Ungrouped searcher, SearchOptions options) {
    private static final int LEAST_CANDIDATES = 32;

    /** The same search without groups. */
    public interface Ungrouped {
        /** The best of the {@code wanted} ordinals, of which there are {@code count}. */
        List<Hit> search(SearchOptions options, long[] wanted, int count);
    }

    /**
     * The hits have their revisions, so that those of several sets can be grouped again. It changes the array.
     *
     * @param ranked how many results one search puts in their exact order
     */
    public List<Hit> run(long[] wanted, Grouping.Tally tally, int ranked) {
        Detail detail = new Detail(true, options.detail().vector());
        List<Hit> kept = new ArrayList<>();
        OrdinalList ordinals = new OrdinalList();

        for (long asked = Math.max(LEAST_CANDIDATES, 2L * ranked); ; asked *= 2) {
            SearchOptions wider = options.withCount(Math.clamp(asked, 1, Math.max(1, elements.size())))
                    .withDetail(Detail.NAME);
            List<Hit> hits = searcher.search(wider, wanted, Bits.count(wanted));
            for (int i = 0; i < hits.size() && kept.size() < options.count(); i++) {
                Hit hit = hits.get(i);
                int ordinal = elements.find(hit.element().name());
                Bits.remove(wanted, ordinal);
                if (tally.admit(elements.revision(ordinal).attributes())) {
                    ordinals.add(ordinal);
                    kept.add(hit);
                }
            }
            if (kept.size() == options.count() || hits.size() < asked) {
                List<Element> copies = elements.elements(ordinals.toArray(), detail);
                return IntStream.range(0, kept.size())
                        .mapToObj(i -> new Hit(copies.get(i), kept.get(i).score()))
                        .sorted(Hit.BEST_FIRST)
                        .toList();
            }
            columns.removeFullGroups(tally, elements.stored(), wanted);
        }
    }
}
