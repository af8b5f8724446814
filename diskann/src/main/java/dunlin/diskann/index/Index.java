package dunlin.diskann.index;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.element.ElementStore;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.Storage;
import java.util.List;
import java.util.Set;

/**
 * Something that a set derives from its elements to search them by. It keeps that in namespaces that it declares, hears of
 * each change, and may do its work later, in short steps on the shared workers. A {@link NeighbourIndex} and a {@link
 * KeywordIndex} add the methods for readers.
 *
 * <p>The methods are in two groups, by who calls them. The defaults suit an index that derives nothing.
 */
public interface Index {
    /** Opens an index over the elements in a store. Its storage is empty, or as it was while the index was frozen. */
    interface Opener<T extends Index> {
        T open(IndexSettings settings, Storage storage, ElementStore store, Epochs epochs, StepLock steps);
    }

    /** One kind of index, and the namespaces that it writes to. It is given no other. */
    record Kind<T extends Index>(Set<Namespace> namespaces, Opener<T> opener) {
        public T open(IndexSettings settings, Storage all, ElementStore store, Epochs epochs, StepLock steps) {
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

    /** Makes room for these changes, with which the set will have this many ordinals. Only this method may fail. */
    default void reserve(List<Change> changes, int ordinals, Growth growth) {}

    /** Follows any move of a namespace, before the steps go on. */
    default void moved() {}

    /** Hears of a new element, before any reader can see it. */
    default void add(int ordinal, Change.Put put) {}

    /** Hears of an element's new attributes, while the elements still have its old ones. */
    default void revise(int ordinal, Bytes attributes, Elements elements) {}

    /** Hears that an element is removed or replaced, while the elements still have it. */
    default void remove(int ordinal, Elements elements) {}

    /** Ends a batch of changes, which added these ordinals and may have removed others. */
    void changed(int[] added, Elements elements);

    /** Does the background work that needs the writer lock. It follows each write, and each step that asks for it. */
    default void tidy() {}

    /** Writes what it holds only on the heap to its namespaces. No step is running. */
    default void save() {}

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
}
