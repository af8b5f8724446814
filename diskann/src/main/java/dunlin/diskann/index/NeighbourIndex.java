package dunlin.diskann.index;

import dunlin.diskann.SearchOptions;
import dunlin.diskann.memory.OrdinalList;
import dunlin.diskann.search.Searcher;
import java.util.List;

/**
 * One way to find the closest of a set's vectors. Each set has one, and it decides when the ordinal of a removed element may
 * be used again. Its readers hold an epoch and no lock.
 */
public interface NeighbourIndex extends Index, Searcher.Finder {
    /** Roughly how many vectors or codes {@link #find} reads, in a set of this size with no filter. */
    default long searchCost(SearchOptions options, int size) {
        return size;
    }

    /** The ordinals that it links an element to in each of the element's layers, from the bottom. Some may be removed or repeated. */
    default List<OrdinalList> neighbours(int ordinal) {
        return List.of();
    }

    /** The highest layer of its graph that has a node, where the bottom is 0. */
    default int topLayer() {
        return 0;
    }
}
