package dunlin.diskann.index;

import dunlin.diskann.IndexSettings;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.element.ElementStore;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.memory.Storage;
import dunlin.diskann.search.Searcher;
import java.util.List;
import java.util.Set;

/**
 * One way to find the closest of a set's elements. It keeps what it derives from them in namespaces that it declares, hears of
 * each change, and may do its work later, in short steps on the shared workers. It also decides when the ordinal of a removed
 * element may be used again.
 *
 * <p>The methods are in three groups, by who calls them. The defaults suit an index that derives nothing.
 */
public interface Index extends Searcher.Finder {
    /** Opens an index over the elements in a store. Its storage is empty, or as it was while the index was frozen. */
    interface Opener {
        Index open(IndexSettings settings, Storage storage, ElementStore store, Epochs epochs, StepLock steps);
    }

    /** One kind of index, and the namespaces that it writes to. It is given no other. */
    record Kind(Set<Namespace> namespaces, Opener opener) {
        public Index open(IndexSettings settings, Storage all, ElementStore store, Epochs epochs, StepLock steps) {
            Storage declared = namespace -> {
                if (!namespaces.contains(namespace)) {
                    throw new IllegalArgumentException("the index has not declared the namespace " + namespace);
                }
                return all.region(namespace);
            };
            return opener.open(settings, declared, store, epochs, steps);
        }
    }

    // The writer, with the set's writer lock held.

    /** Makes room for these vectors, with which the set will have this many ordinals. Only this method may fail. */
    default void reserve(List<float[]> vectors, int ordinals, Growth growth) {}

    /** Follows any move of a namespace, before the steps go on. */
    default void moved() {}

    /** Hears of a new element, before any reader can see it. */
    default void add(int ordinal, float[] vector) {}

    /** Ends a batch of changes, which added these ordinals and may have removed others. */
    void changed(int[] added, Elements elements);

    /** Does the background work that needs the writer lock. It follows each write, and each step that asks for it. */
    default void tidy() {}

    /** Writes what it holds only on the heap to its namespaces. No step is running. */
    default void save() {}

    /** Whether it holds so much memory for each ordinal that a set with few of them in use should be compacted. */
    default boolean gainsFromCompaction() {
        return false;
    }

    /** Lets go of the ordinals of removed elements without waiting for more of them. */
    default void releaseSoon() {}

    /** Gives back the memory of the ordinals that a compaction has cut off. It is settled. */
    default void shrink(Growth growth) {}

    // The workers, and anyone who watches them.

    default boolean hasSteps() {
        return false;
    }

    /** Does a little work under the {@link StepLock}, and tells whether {@link #tidy} should follow. */
    default boolean step() {
        return false;
    }

    /** The elements that it finds only by a scan, until a step has taken them in. Writers wait while there are many. */
    default int pending() {
        return 0;
    }

    /** About how many elements an earlier version has taken in, and that it has yet to go over again. */
    default int unrepaired() {
        return 0;
    }

    /** Whether no background work is left. */
    default boolean isSettled() {
        return true;
    }

    // Readers, who hold an epoch and no lock. They also call find.

    /** Roughly how many vectors or codes {@link #find} reads, in a set of this size with no filter. */
    default long searchCost(SearchOptions options, int size) {
        return size;
    }

    /** Adds the ordinals that it links an element to, of which some may be removed or repeated. */
    default void neighbours(int ordinal, OrdinalList into) {}
}
