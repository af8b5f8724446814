package dunlin.service;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Facet;
import dunlin.diskann.Hit;
import dunlin.diskann.NameRange;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.TextStatistics;
import dunlin.diskann.Vector;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetSettings;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An operation that changes nothing. Each sees the set at one moment, between two commits. */
public sealed interface Read<R> extends Operation<R> {

    /** Whether the set exists. This does not load it. */
    record Exists() implements Read<Boolean> {}

    /** When the set expires, as {@link SetSettings#expiresAt} has it. Empty if there is no such set. This does not load it. */
    record Deadline() implements Read<Optional<Long>> {}

    /** Empty if there is no such set. */
    record Describe() implements Read<Optional<SetInfo>> {}

    /** Empty if there is no such set or element. */
    record Get(Bytes name, Detail detail) implements Read<Optional<Element>> {}

    /** The best elements, ties by name. Empty if there is no such set. */
    record Search(Target target, SearchOptions options) implements Read<Optional<List<Hit>>> {
        /** The part of the target that stands for a vector. */
        public Optional<Target> byVector() {
            return target instanceof Hybrid hybrid
                    ? Optional.of(hybrid.vector)
                    : Optional.of(target).filter(part -> !(part instanceof ByText));
        }

        public Optional<ByText> byText() {
            return Optional.ofNullable(
                    target instanceof Hybrid hybrid ? hybrid.text : target instanceof ByText text ? text : null);
        }

        /** The same search, with this in place of the target's text or of its vector. */
        public Search with(Target part) {
            if (!(target instanceof Hybrid(Target vector, ByText text, Fusion fusion))) {
                return new Search(part, options);
            }
            return new Search(
                    part instanceof ByText other ? new Hybrid(vector, other, fusion) : new Hybrid(part, text, fusion),
                    options);
        }
    }

    /** The two rankings of a hybrid search, before they are fused. Empty if there is no such set. */
    record Candidates(Hybrid target, SearchOptions options) implements Read<Optional<Rankings>> {}

    /** Each is best first. */
    record Rankings(List<Hit> byVector, List<Hit> byText) {}

    /** What BM25 needs to know of the set for a query. Empty if there is no such set. */
    record Statistics(String text) implements Read<Optional<TextStatistics>> {}

    /** How many elements match. Empty if there is no such set. */
    record Count(@Nullable Filter filter) implements Read<Optional<Long>> {}

    /** The most frequent values of a field among the elements that match. Empty if there is no such set. */
    record Facets(FieldPath field, @Nullable Filter filter, int limit) implements Read<Optional<List<Facet>>> {}

    /** An element's neighbours in the graph, best first. Empty if there is no such set or element. */
    record Links(Bytes name) implements Read<Optional<List<Hit>>> {}

    /** The same for each layer of the graph that the element is in. */
    record Layers(Bytes name) implements Read<Optional<Neighbours>> {}

    /** A list for each layer, from the bottom. There is at least one. */
    record Neighbours(List<List<Hit>> layers) {}

    /** Random names: up to {@code count} different ones, or with {@code repeats} exactly that many. */
    record Sample(int count, boolean repeats) implements Read<List<Bytes>> {}

    /** The first elements of a range that match, in name order. Empty if there is no such set. */
    record Range(NameRange range, @Nullable Filter filter, int limit, Detail detail)
            implements Read<Optional<List<Element>>> {
        public Range(NameRange range, int limit, Detail detail) {
            this(range, null, limit, detail);
        }
    }

    /** What the cluster reads of one shard for its own ends, even while that is sealed. Both are empty if there is none. */
    sealed interface Upkeep<R> extends Read<R> {}

    /** Describes a shard, which may be a head or an alias, as it was just after one event. */
    record Inspect() implements Upkeep<Optional<SetInfo>> {}

    /** About a megabyte of a shard's elements in name order, from after a name or from the start, with those that have expired. */
    record Scan(@Nullable Bytes after) implements Upkeep<Optional<List<Element>>> {}

    /** What a search ranks the elements by. */
    sealed interface Target {}

    /** A vector as a user sends it, before any projection. */
    record ByVector(Vector vector) implements Target {}

    /** A vector as a set has stored it, after any projection. */
    record ByStored(Vector vector) implements Target {}

    /** The vector of an element of the set; refused as {@link Refusal.Kind#NOT_FOUND} if there is none. */
    record ByElement(Bytes name) implements Target {}

    /**
     * Keywords, for a set that has a text setting.
     *
     * @param statistics to score by, or null for those of all that is searched
     */
    record ByText(String text, @Nullable TextStatistics statistics) implements Target {
        /** In characters. */
        public static final int MAX_LENGTH = 1 << 16;

        public ByText(String text) {
            this(text, null);
        }
    }

    /** A vector and keywords. The least score and the grouping of the search apply to the fused ranking. */
    record Hybrid(Target vector, ByText text, Fusion fusion) implements Target {
        public Hybrid {
            if (vector instanceof ByText || vector instanceof Hybrid) {
                throw new IllegalArgumentException("the first half of a hybrid search must stand for a vector");
            }
        }
    }
}
