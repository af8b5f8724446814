package dunlin.service;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.NameRange;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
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

    /** The closest elements, best first, ties by name. Empty if there is no such set. */
    record Search(Target target, SearchOptions options) implements Read<Optional<List<Hit>>> {}

    /** An element's neighbours in the graph, best first. Empty if there is no such set or element. */
    record Links(Bytes name) implements Read<Optional<List<Hit>>> {}

    /** Random names: up to {@code count} different ones, or with {@code repeats} exactly that many. */
    record Sample(int count, boolean repeats) implements Read<List<Bytes>> {}

    /** The first elements of a range that match, in name order. Empty if there is no such set. */
    record Range(NameRange range, @Nullable Filter filter, int limit, Detail detail)
            implements Read<Optional<List<Element>>> {
        public Range(NameRange range, int limit, Detail detail) {
            this(range, null, limit, detail);
        }
    }

    /** What a search looks for the neighbours of. */
    sealed interface Target {}

    /** A vector as a user sends it, before any projection. */
    record ByVector(Vector vector) implements Target {}

    /** A vector as a set has stored it, after any projection. */
    record ByStored(Vector vector) implements Target {}

    /** The vector of an element of the set; refused as {@link Refusal.Kind#NOT_FOUND} if there is none. */
    record ByElement(Bytes name) implements Target {}
}
