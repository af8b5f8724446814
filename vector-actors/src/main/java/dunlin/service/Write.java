package dunlin.service;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Revision;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetSettings;
import dunlin.persistence.jdbc.Catalog;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An operation that may change a set. Each applies whole or not at all, in each partition that it touches.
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
     * @param replicas also changes the number for a set that exists, as {@code lifetime} does its expiry
     */
    record Create(int dimensions, SetOptions options, OptionalInt replicas, Lifetime lifetime)
            implements Write<Boolean> {
        public Create(int dimensions, SetOptions options, OptionalInt replicas) {
            this(dimensions, options, replicas, Lifetime.KEEP);
        }
    }

    /** Changes when a set expires, and tells whether it exists and all the conditions hold. A time that has come deletes it. */
    record Expire(Lifetime lifetime, Set<Condition> conditions) implements Write<Boolean> {
        /** As Redis names them. Never is later than any time. */
        public enum Condition {
            /** The set has no expiry. */
            NX,
            /** It has one. */
            XX,
            /** The new one is later. */
            GT,
            /** The new one is earlier. */
            LT;

            /** Both times are as {@link Revision#expiresAt} has them. */
            public boolean holds(long before, long after) {
                return switch (this) {
                    case NX -> before == Revision.NEVER;
                    case XX -> before != Revision.NEVER;
                    case GT -> before != Revision.NEVER && after > before;
                    case LT -> before == Revision.NEVER || after < before;
                };
            }
        }
    }

    /** Changes those of the settings that need no rebuild, and tells whether the set exists. */
    record Configure(OptionalInt replicas, OptionalLong historySeconds, Lifetime lifetime) implements Write<Boolean> {}

    /** Deletes the set, and tells whether there was one. */
    record Drop() implements Write<Boolean> {}

    /**
     * Adds or replaces elements, creating the set if needed.
     *
     * @param keepWhenEmpty whether a set that this creates outlives its last element
     */
    record Put(List<NewElement> elements, SetOptions options, boolean keepWhenEmpty) implements Write<List<Stored>> {}

    /** Removes those of the elements that match, and tells how many there were. */
    record Remove(
            List<Bytes> names,
            OptionalLong ifVersion,
            @Nullable Filter filter) implements Write<Integer> {
        public Remove(List<Bytes> names, OptionalLong ifVersion) {
            this(names, ifVersion, null);
        }
    }

    /**
     * Changes an element but for its vector. The result is empty if there is no such element.
     *
     * @param attributes null keeps them; empty ones remove them
     */
    record SetAttributes(Bytes name, @Nullable Bytes attributes, OptionalLong ifVersion, Lifetime lifetime)
            implements Write<Optional<Stored>> {
        public SetAttributes(Bytes name, Bytes attributes, OptionalLong ifVersion) {
            this(name, attributes, ifVersion, Lifetime.KEEP);
        }
    }

    /** Removes the elements that match and then stores others, in one commit. If the put is refused, nothing is removed. */
    record Replace(Filter filter, Put put) implements Write<Replaced> {
        /** The most that it removes from one set or partition. */
        public static final int MAX_REMOVED = 100_000;
    }

    /**
     * Applies an RFC 7396 patch to the attributes of those of the elements that match, and tells what became of each name.
     * A small patch can rewrite large attributes, so a commit takes only some MiB of them and defers the rest.
     *
     * @param patch a JSON object
     */
    record Merge(List<Bytes> names, @Nullable Filter filter, Bytes patch, OptionalLong ifVersion, Lifetime lifetime)
            implements Write<List<Merged>> {
        public Merge withNames(List<Bytes> newNames) {
            return new Merge(newNames, filter, patch, ifVersion, lifetime);
        }
    }

    /** The first step of a restore: creates the empty set at a staged key. */
    record Stage(SetSettings settings) implements Write<Boolean> {}

    /** Stores elements in a staged set just as they are given. Doing it twice changes nothing. */
    record Fill(List<Change.Put> elements) implements Write<Boolean> {}

    /** Applies another set's changes to a staged set. One that finds no element to revise or to remove is left out. */
    record Replay(List<Change> changes) implements Write<Boolean> {}

    /**
     * Gives this key to the set that a restore has staged for it, and tells whether that replaced another.
     *
     * @param sequence of the event at which the staged set was verified, and must still be
     */
    record Adopt(int restore, long sequence, boolean replace) implements Write<Boolean> {}

    /** What the cluster does to a set of its own accord. */
    sealed interface Upkeep<R> extends Write<R> {}

    /** Deletes the set if it has expired, or else some of the elements that have, and tells whether there are more. */
    record Reap() implements Upkeep<Boolean> {}

    /**
     * Seals a head and its partitions, or ends that, and tells whether the head exists. A sealed shard answers no client. A
     * seal ends by itself after a few seconds.
     */
    record Seal(boolean on) implements Upkeep<Boolean> {}

    /** Sends back the rest of its batch if there is no set, so that a write which an alias has sent here creates none. */
    record Require() implements Upkeep<Boolean> {}

    /** Makes this name an alias of a set, or with null deletes the alias, and tells whether it was one before. */
    record Alias(@Nullable Bytes set) implements Upkeep<Boolean> {}

    /**
     * Gives this name to other shards in one commit, on condition that some sealed ones have not changed.
     *
     * @param replace whether a set that has the name is deleted
     */
    record Switch(Successor successor, List<Catalog.Mark> sealed, boolean replace) implements Upkeep<Switched> {}

    /** The set that is to get a name. */
    sealed interface Successor {}

    /** The set that a job has staged under this number, if it is still at this sequence number. */
    record Built(int stage, long sequence, long job) implements Successor {}

    /** The set of another name. Its head, its partitions and its aliases must be sealed. */
    record Renamed(Bytes from, SetSettings settings) implements Successor {}

    /** What became of a {@link Switch}. */
    enum Switched {
        DONE,
        /** The name has a set, which was not to be replaced. */
        NAME_TAKEN,
        /** Something has changed since it was sealed. */
        STALE
    }

    /** Gives a partition the settings that its head has now. */
    record Inherit(SetSettings settings) implements Upkeep<Boolean> {}

    /** Deletes a partitioned set that was found empty when its {@link SetInfo#sequence} was this, if it still is. */
    record DropEmpty(long family, long sequence) implements Upkeep<Boolean> {}

    /**
     * An element to store.
     *
     * @param attributes null keeps those of the element that this replaces; empty ones remove them
     */
    record NewElement(
            Bytes name, Vector vector, @Nullable Bytes attributes, OptionalLong ifVersion, Lifetime lifetime) {
        public NewElement(Bytes name, Vector vector, @Nullable Bytes attributes, OptionalLong ifVersion) {
            this(name, vector, attributes, ifVersion, Lifetime.KEEP);
        }
    }

    /** What became of an element. */
    record Stored(boolean created, long version) {}

    /** What a {@link Replace} did. */
    record Replaced(int removed, List<Stored> stored) {}

    /** The version that a {@link Merge} gave an element, unless this is one of the two constants. */
    record Merged(long version) {
        /** There is no such element, or it does not match. */
        public static final Merged SKIPPED = new Merged(0);

        /** The element is unchanged, and should be sent again. */
        public static final Merged DEFERRED = new Merged(-1);
    }
}
