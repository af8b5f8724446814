package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Detail;
import dunlin.diskann.Metric;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.search.Diversity;
import dunlin.service.Read;
import dunlin.service.WideSearch;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One query of a search request: what the sets are asked, and how its page is cut from their answer.
 *
 * @param search as the client gave it
 * @param offset if present, the reply says how to go on
 * @param candidates among which {@code diversity} chooses; 0 without it
 */
record Question(
        Read.Search search, OptionalInt offset, @Nullable SearchCursor after, double diversity, int candidates) {
    /** The results to send, and where a further page would start. */
    record Page(List<WideSearch.Found> results, @Nullable SearchCursor next) {}

    /** Whether the sets' answer is the reply. */
    boolean isPlain() {
        return !isPaged() && candidates == 0;
    }

    boolean isPaged() {
        return offset.isPresent() || after != null;
    }

    /** How many results it takes to fill the page. Past a cursor, some may have come before it since. */
    long depth() {
        return candidates > 0 ? candidates : (long) skipped() + count() + (after == null ? 0 : count());
    }

    /** Diversity chooses among the same candidates for every page, so it needs no stable order. */
    Read.Search searchTo(int depth, int mostEffort) {
        SearchOptions options = search.options().withCount(depth);
        if (isPaged() && candidates == 0) {
            options = options.withEffort(
                    Math.min(mostEffort, options.withStableOrder().effort()));
        }
        return new Read.Search(
                search.target(),
                candidates == 0
                        ? options
                        : options.withDetail(new Detail(options.detail().revision(), true)));
    }

    /** The vectors that its search copies. */
    int vectors() {
        return candidates > 0 || search.options().detail().vector() ? Math.clamp(depth(), 0, Integer.MAX_VALUE) : 0;
    }

    /** The components that {@link #cut} reads to choose among these. */
    long costOfCut(List<WideSearch.Found> found) {
        if (candidates == 0 || found.isEmpty()) {
            return 0;
        }
        int dimensions =
                requireNonNull(found.getFirst().hit().element().vector()).dimensions();
        return (long) found.size() * Math.min(found.size(), skipped() + count()) * dimensions;
    }

    Page cut(List<WideSearch.Found> found, Metric metric) {
        Stream<WideSearch.Found> ordered = candidates == 0
                ? found.stream()
                : IntStream.of(Diversity.choose(
                                found.stream().map(WideSearch.Found::hit).toList(),
                                metric,
                                diversity,
                                skipped() + count()))
                        .mapToObj(found::get);
        List<WideSearch.Found> results = (after == null ? ordered.skip(skipped()) : ordered.filter(after::precedes))
                .limit(count())
                .toList();
        boolean more = results.size() == count() && candidates == 0;
        return new Page(results, more ? new SearchCursor(skipped() + count(), results.getLast()) : null);
    }

    int count() {
        return search.options().count();
    }

    private int skipped() {
        return after == null ? offset.orElse(0) : after.depth();
    }
}
