package dunlin.service;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Vector;
import dunlin.persistence.SetSettings;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * An operation that may change a set. Each applies whole or not at all.
 *
 * <p>An {@code ifVersion} is the version that the element must have, with 0 for one that must not exist. Where it does
 * not hold, the operation is refused as {@link Refusal.Kind#VERSION_CONFLICT}.
 */
public sealed interface Write<R> extends Operation<R> {

    /**
     * Creates a set that may be empty, and tells whether it was new. Options that contradict an existing set are
     * refused; otherwise that set is from now on kept when empty.
     *
     * @param dimensions of the vectors that users will send
     * @param replicas also changes the number for a set that exists
     */
    record Create(int dimensions, SetOptions options, OptionalInt replicas) implements Write<Boolean> {}

    /** Deletes the set, and tells whether there was one. */
    record Drop() implements Write<Boolean> {}

    /**
     * Adds or replaces elements, creating the set if needed.
     *
     * @param keepWhenEmpty whether a set that this creates outlives its last element
     */
    record Put(List<NewElement> elements, SetOptions options, boolean keepWhenEmpty) implements Write<List<Stored>> {}

    /** Removes elements, and tells how many there were. */
    record Remove(List<Bytes> names, OptionalLong ifVersion) implements Write<Integer> {}

    /** Replaces an element's attributes; empty ones remove them. The result is empty if there is no such element. */
    record SetAttributes(Bytes name, Bytes attributes, OptionalLong ifVersion) implements Write<Optional<Stored>> {}

    /** The first step of a restore: creates the empty set at a staged key. */
    record Stage(SetSettings settings) implements Write<Boolean> {}

    /** Stores elements in a staged set just as they are given. Doing it twice changes nothing. */
    record Fill(List<Change.Put> elements) implements Write<Boolean> {}

    /**
     * Gives this key to the set that a restore has staged for it, and tells whether that replaced another.
     *
     * @param sequence of the event at which the staged set was verified, and must still be
     */
    record Adopt(int restore, long sequence, boolean replace) implements Write<Boolean> {}

    /**
     * An element to store.
     *
     * @param attributes null keeps those of the element that this replaces; empty ones remove them
     */
    record NewElement(Bytes name, Vector vector, @Nullable Bytes attributes, OptionalLong ifVersion) {}

    /** What became of an element. */
    record Stored(boolean created, long version) {}
}
