package dunlin.diskann;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.NameOrder;
import dunlin.diskann.element.Sampler;
import dunlin.diskann.filter.AttributeColumns;
import dunlin.diskann.filter.FacetCounter;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import dunlin.diskann.index.KeywordIndex;
import dunlin.diskann.index.NeighbourIndex;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.DiskWatch;
import dunlin.diskann.search.Effort;
import dunlin.diskann.search.GroupedSearch;
import dunlin.diskann.search.KeywordQuery;
import dunlin.diskann.search.KeywordSearcher;
import dunlin.diskann.search.Searcher;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An index at one moment. Any number of threads may read it until it is closed, which must happen exactly once. */
public final class Snapshot implements AutoCloseable {
    /** A name that is drawn has an entry in two maps. */
    private static final long SAMPLING_BYTES = 128;

    private final Shared shared;
    private final Elements elements;
    private final @Nullable Object label;
    private final Runnable release;

    /** The elements that do not match this are left out of everything. */
    private final @Nullable Filter within;

    /** What all snapshots of a set share. */
    record Shared(
            IndexSettings settings,
            NeighbourIndex index,
            @Nullable KeywordIndex keywords,
            AttributeColumns columns,
            NameOrder nameOrder,
            DiskWatch disk) {}

    Snapshot(Shared shared, Elements elements, @Nullable Object label, Runnable release) {
        this(shared, elements, label, release, null);
    }

    private Snapshot(
            Shared shared, Elements elements, @Nullable Object label, Runnable release, @Nullable Filter within) {
        this.within = within;
        this.shared = shared;
        this.elements = elements;
        this.label = label;
        this.release = release;
    }

    /** The result of the last {@link VectorIndex#writeLabelled} before this moment, if any. Null in a transaction. */
    public @Nullable Object label() {
        return label;
    }

    /** The same moment without the elements that have expired by then. It lasts as long as this, and is not closed. */
    public Snapshot at(long now) {
        Elements unexpired = elements.at(now);
        return unexpired.equals(elements) ? this : new Snapshot(shared, unexpired, label, () -> {}, within);
    }

    /**
     * The same moment, as if it had only the elements that match. Words still weigh what they do in the whole set. It lasts
     * as long as this, and is not closed.
     */
    public Snapshot within(@Nullable Filter filter) {
        return filter == null ? this : new Snapshot(shared, elements, label, () -> {}, filter.and(within));
    }

    /** When the next element expires, in milliseconds since the epoch. */
    public long nextExpiry() {
        return elements.nextExpiry();
    }

    /** The number of elements that {@link #at} has left out. */
    public int expired() {
        return elements.stored().size() - elements.size();
    }

    /** The names of those. */
    public Stream<Bytes> expiredNames() {
        BitSet ordinals = BitSet.valueOf(elements.stored().live());
        ordinals.andNot(BitSet.valueOf(elements.live()));
        return ordinals.stream().mapToObj(elements::name);
    }

    public int size() {
        return within == null ? elements.size() : Bits.count(matches(null));
    }

    public int withAttributes() {
        return within == null
                ? elements.withAttributes()
                : (int) BitSet.valueOf(matches(null)).stream()
                        .filter(elements::hasAttributes)
                        .count();
    }

    public Optional<Element> get(Bytes name, Detail detail) {
        int ordinal = find(name);
        if (ordinal == Elements.NONE) {
            return Optional.empty();
        }
        elements.meterCopies(new int[] {ordinal}, 1, detail);
        return Optional.of(elements.element(ordinal, detail));
    }

    /** Every element, in no particular order. The stream must be used up before this is closed. */
    public Stream<Element> elements(Detail detail) {
        return BitSet.valueOf(matches(null)).stream().mapToObj(ordinal -> elements.element(ordinal, detail));
    }

    /** The closest elements, best first, ties by name. The query must be finite and have the index's dimensions. */
    public List<Hit> search(Vector query, SearchOptions options) {
        return search(query, options, Integer.MAX_VALUE);
    }

    /**
     * The same, but the search widens only until it is sure of so many of its first results. The later ones are what it has
     * found by then, which can cost a tenth as much.
     */
    public List<Hit> search(Vector query, SearchOptions options, int sure) {
        Searcher searcher = searcher();
        return search(options, (asked, wanted, count) -> searcher.search(query, asked, wanted, count, sure));
    }

    /**
     * The elements whose texts score highest by BM25, ties by name. The set must have a text setting.
     *
     * @param statistics of the collection that the set is a part of, or null for the set's own
     * @throws LimitException for a query with too many words
     */
    public List<Hit> searchText(String text, @Nullable TextStatistics statistics, SearchOptions options) {
        KeywordIndex index = requireNonNull(shared.keywords());
        KeywordQuery query = KeywordQuery.of(text, index.analyzer());
        // Statistics that were gathered before a restore replaced the set may be for the terms of another language.
        TextStatistics used = statistics != null
                        && statistics.frequencies().size() == query.terms().size()
                ? statistics
                : index.statistics(query, elements);
        var searcher = new KeywordSearcher(elements, (wanted, top) -> index.find(query, used, elements, wanted, top));
        return search(options, searcher::search);
    }

    /** This set's share of the statistics for {@link #searchText}. */
    public TextStatistics textStatistics(String text) {
        KeywordIndex index = requireNonNull(shared.keywords());
        return index.statistics(KeywordQuery.of(text, index.analyzer()), elements);
    }

    public int count(@Nullable Filter filter) {
        return filter == null ? size() : Bits.count(matches(filter));
    }

    /** The names of the elements that match, in no particular order. The stream must be used up before this is closed. */
    public Stream<Bytes> names(Filter filter) {
        return BitSet.valueOf(matches(filter)).stream().mapToObj(elements::name);
    }

    /**
     * The most frequent values of a field among the elements that match.
     *
     * @throws LimitException if it has too many different ones
     */
    public List<Facet> facets(FieldPath field, @Nullable Filter filter, int limit) {
        FacetCounter counter = new FacetCounter();
        shared.columns().forEachValue(field, elements.stored(), matches(filter), counter);
        return counter.mostFrequent(limit);
    }

    /** Roughly how many components of vectors and codes a search reads, for choosing a thread to run it on. */
    public long searchCost(SearchOptions options) {
        boolean plain = within == null && options.filter() == null && options.grouping() == null && !options.exact();
        long vectors = plain ? shared.index().searchCost(options, elements.size()) : elements.size();
        return vectors * Searcher.costOfVector(shared.settings().dimensions());
    }

    /**
     * An element's neighbours in the graph, best first. For an element that has no edges of its own, such as one that
     * waits to be linked, they are the M closest elements.
     */
    public Optional<List<Hit>> links(Bytes name) {
        return layers(name).map(List::getFirst);
    }

    /** The {@link #links}, and then the element's neighbours in each upper layer that it is in. */
    public Optional<List<List<Hit>>> layers(Bytes name) {
        int ordinal = find(name);
        if (ordinal == Elements.NONE) {
            return Optional.empty();
        }
        Vector vector = Vector.of(elements.vectors().get(ordinal));
        List<List<Hit>> layers = shared.index().neighbours(ordinal).stream()
                .map(all -> rankVisible(vector, all))
                .toList();
        List<Hit> bottom =
                layers.isEmpty() || layers.getFirst().isEmpty() ? closestOthers(name, vector) : layers.getFirst();
        return Optional.of(
                Stream.concat(Stream.of(bottom), layers.stream().skip(1)).toList());
    }

    /** The highest layer of the graph that has a node. It is 0 for every kind but {@link IndexKind#HNSW}. */
    public int topLayer() {
        return shared.index().topLayer();
    }

    /** Random names: up to {@code count} different ones, or with {@code repeats} exactly that many. */
    public List<Bytes> sample(int count, boolean repeats) {
        Meter.current().borrow(SAMPLING_BYTES * Math.min(count, size()));
        Meter.current().keep(repeats && size() > 0 ? 2L * Integer.BYTES * count : 0);
        int[] drawn = new Sampler(matches(null)).draw(count, repeats, ThreadLocalRandom.current());
        int[] different = repeats ? Arrays.stream(drawn).distinct().toArray() : drawn;
        elements.meterCopies(different, different.length, Detail.NAME);
        Map<Integer, Bytes> names = new HashMap<>();
        return Arrays.stream(drawn)
                .mapToObj(ordinal -> names.computeIfAbsent(ordinal, elements::name))
                .toList();
    }

    /** The first elements of a range that match, in name order. */
    public List<Element> range(NameRange range, @Nullable Filter filter, int limit, Detail detail) {
        return shared.nameOrder().range(elements.stored(), matches(filter), range, limit, detail);
    }

    @Override
    public void close() {
        release.run();
    }

    Elements elements() {
        return elements;
    }

    private int find(Bytes name) {
        int ordinal = elements.find(name);
        return ordinal != Elements.NONE && isVisible(ordinal) ? ordinal : Elements.NONE;
    }

    private boolean isVisible(int ordinal) {
        return Bits.has(elements.live(), ordinal)
                && (within == null
                        || within.matches(
                                elements.name(ordinal),
                                elements.attributes(ordinal),
                                shared.settings().language()));
    }

    private List<Hit> search(SearchOptions options, GroupedSearch.Ungrouped searcher) {
        long[] wanted = matches(options.filter());
        Grouping grouping = options.grouping();
        if (grouping == null) {
            return searcher.search(options, wanted, options.filter() == null ? size() : Bits.count(wanted));
        }
        int ranked = Effort.of(shared.settings(), options, elements.size()).ranked();
        return new GroupedSearch(elements, shared.columns(), searcher, options)
                .run(wanted.clone(), grouping.tally(), ranked);
    }

    /** The caller must not change the array. */
    private long[] matches(@Nullable Filter asked) {
        Filter filter = within == null ? asked : within.and(asked);
        if (filter == null) {
            return elements.live();
        }
        long[] matches = shared.columns().matches(filter, elements.stored());
        if (expired() == 0) {
            return matches;
        }
        long[] unexpired = new long[matches.length];
        Arrays.setAll(unexpired, word -> matches[word] & elements.live()[word]);
        return unexpired;
    }

    private List<Hit> rankVisible(Vector vector, OrdinalList all) {
        OrdinalList visible = new OrdinalList();
        Arrays.stream(all.toArray()).distinct().filter(this::isVisible).forEach(visible::add);
        return visible.size() == 0 ? List.of() : searcher().rank(vector, visible);
    }

    private List<Hit> closestOthers(Bytes name, Vector vector) {
        int m = shared.settings().m();
        return search(vector, SearchOptions.top(m + 1)).stream()
                .filter(hit -> !hit.element().name().equals(name))
                .limit(m)
                .toList();
    }

    private Searcher searcher() {
        return new Searcher(shared.settings(), elements, shared.disk(), shared.index());
    }
}
