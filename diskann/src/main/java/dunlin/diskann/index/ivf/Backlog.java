package dunlin.diskann.index.ivf;

import dunlin.diskann.memory.Bits;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The elements that wait for a list, and the removed ones that are on their way out. It belongs to the writer. */
final class Backlog {
    private final Set<Placement> unfinished = new LinkedHashSet<>();
    private final Consumer<Placement> workers;
    private long[] doomed = new long[0];
    private int size;

    Backlog(Consumer<Placement> workers) {
        this.workers = workers;
    }

    void add(int[] ordinals) {
        int[] staying =
                Arrays.stream(ordinals).filter(ordinal -> !isDoomed(ordinal)).toArray();
        size += staying.length;
        for (int from = 0; from < staying.length; from += Workbench.BATCH) {
            Placement placement =
                    new Placement(Arrays.copyOfRange(staying, from, Math.min(staying.length, from + Workbench.BATCH)));
            unfinished.add(placement);
            workers.accept(placement);
        }
    }

    void finish(Placement placement) {
        unfinished.remove(placement);
        size -= placement.ordinals.length;
    }

    int size() {
        return size;
    }

    List<int[]> ordinals() {
        return unfinished.stream().map(placement -> placement.ordinals).toList();
    }

    /** From now on these ordinals enter no list, and no new placement. */
    void doom(long[] ordinals) {
        doomed = ordinals;
        unfinished.forEach(placement -> placement.unswept = true);
    }

    boolean isDoomed(int ordinal) {
        return Bits.has(doomed, ordinal);
    }

    boolean mayHoldDoomed() {
        return unfinished.stream().anyMatch(placement -> placement.unswept);
    }

    /** Ends a sweep, and gives its ordinals. */
    long[] pardon() {
        long[] swept = doomed;
        doomed = new long[0];
        return swept;
    }
}
