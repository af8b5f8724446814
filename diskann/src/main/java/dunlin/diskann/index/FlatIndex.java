package dunlin.diskann.index;

import dunlin.diskann.element.ElementStore;
import dunlin.diskann.element.Elements;
import dunlin.diskann.element.Epochs;
import dunlin.diskann.search.Query;
import dunlin.diskann.search.Ranker;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;

/** Keeps nothing, and scans the full vectors. */
public record FlatIndex(ElementStore store, Epochs epochs) implements NeighbourIndex {
    public static final Kind<NeighbourIndex> KIND =
            new Kind<>(Set.of(), (_, _, store, epochs, _) -> new FlatIndex(store, epochs));

    @Override
    public void changed(int[] added, Elements elements) {
        if (store.deadCount() > 0) {
            int[] dead =
                    BitSet.valueOf(store.takeDead(elements.stamp())).stream().toArray();
            epochs.retire(() -> Arrays.stream(dead).forEach(store::release));
        }
    }

    @Override
    public void find(Query query, Ranker ranker) {
        ranker.rank(query.matches());
    }
}
