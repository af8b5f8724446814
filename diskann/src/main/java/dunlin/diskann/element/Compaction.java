package dunlin.diskann.element;

import dunlin.diskann.Change;
import dunlin.diskann.Vector;
import dunlin.diskann.memory.Bits;
import java.util.ArrayList;
import java.util.List;

/**
 * How a set that has lost most of its elements gives back its memory and its files. The elements
 * in high ordinals are written again, unchanged, and so go to the lowest free ones. Once the old ordinals are swept, the end
 * is cut off. No read can tell, so each copy of a set does it by itself.
 */
public final class Compaction {
    /** Below both of these there is too little to gain. */
    private static final int LEAST_ORDINALS = 4096;

    private static final long LEAST_BYTES = 16 << 20;

    /** Ordinals for each element at which it starts. It leaves half as many, so a set must halve before it starts again. */
    private static final int SPARSE = 3;

    private static final int MOVES_AT_ONCE = 256;

    private Compaction() {}

    public static boolean isDue(ElementStore store) {
        Elements elements = store.view();
        return isSparse(elements) && (elements.ordinals() > LEAST_ORDINALS || store.pageableBytes() > LEAST_BYTES);
    }

    public static boolean isSparse(Elements elements) {
        return elements.ordinals() > (long) SPARSE * elements.size() + 1;
    }

    /** Some of the elements that are in the way. */
    public static List<Change> moves(ElementStore store) {
        Elements elements = store.view();
        int kept = (int) ((long) SPARSE * elements.size() / 2) + 1;
        List<Change> moves = new ArrayList<>();
        int ordinal = store.hasFreeBelow(kept) ? Bits.next(elements.live(), kept) : -1;
        for (; ordinal >= 0 && moves.size() < MOVES_AT_ONCE; ordinal = Bits.next(elements.live(), ordinal + 1)) {
            moves.add(new Change.Put(
                    elements.name(ordinal), Vector.of(elements.vectors().get(ordinal)), elements.revision(ordinal)));
        }
        return moves;
    }
}
