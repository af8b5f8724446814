package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.Metric;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.diskann.attributes.Projection;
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
 * @param search as the client gave it. Until the examples are read, the first of them stands for all
 * @param offset if present, the reply says how to go on
 * @param candidates among which {@code diversity} chooses; 0 without it
 */
record Question(
        Read.Search search,
        OptionalInt offset,
        @Nullable SearchCursor after,
        double diversity,
        int candidates,
        @Nullable Examples examples,
        @Nullable Projection fields) {
    /** The results to send, and where a further page would start. */
    record Page(List<WideSearch.Found> results, @Nullable SearchCursor next) {}

    /** The same question, with a vector in place of its examples. */
    Question by(Vector vector) {
        return new Question(search.with(new Read.ByStored(vector)), offset, after, diversity, candidates, null, fields);
    }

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

    /** Keywords are ranked exactly, and fusion and diversity have the same candidates for every page. So only a vector alone needs a stable order. */
    Read.Search searchTo(int depth, int mostEffort) {
        SearchOptions options = search.options().withCount(depth);
        if (isPaged() && candidates == 0 && search.byText().isEmpty()) {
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
        List<WideSearch.Found> results =
                fromPageOn(found, metric).limit(count()).toList();
        boolean more = results.size() == count() && candidates == 0;
        return new Page(results, more ? new SearchCursor(skipped() + count(), results.getLast()) : null);
    }

    private Stream<WideSearch.Found> fromPageOn(List<WideSearch.Found> found, Metric metric) {
        if (after != null) {
            return search.byText().isEmpty() ? after.pastScore(found) : after.pastElement(found);
        }
        Stream<WideSearch.Found> ordered = candidates == 0
                ? found.stream()
                : IntStream.of(Diversity.choose(relevance(found), metric, diversity, skipped() + count()))
                        .mapToObj(found::get);
        return ordered.skip(skipped());
    }

    /** Scores by keyword have a scale of their own, so they are weighed against the likeness of vectors as shares of the best. */
    private List<Hit> relevance(List<WideSearch.Found> found) {
        double best = search.byText().isEmpty() || found.isEmpty()
                ? 0
                : found.getFirst().hit().score();
        return found.stream()
                .map(WideSearch.Found::hit)
                .map(hit -> best > 0 ? new Hit(hit.element(), hit.score() / best) : hit)
                .toList();
    }

    int count() {
        return search.options().count();
    }

    private int skipped() {
        return after == null ? offset.orElse(0) : after.depth();
    }
}
