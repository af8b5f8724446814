package dunlin.diskann.index.graph;

import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.OrdinalList;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The ordinals that are stored but not linked, in small chunks that threads claim. Any thread may call. */
final class Backlog {
    private static final int CHUNK = 32;

    /** Ordinals that were stored at one stamp. */
    static final class Chunk {
        private final int[] ordinals;
        private final long stamp;

        private Chunk(int[] ordinals, long stamp) {
            this.ordinals = ordinals;
            this.stamp = stamp;
        }

        int[] ordinals() {
            return ordinals;
        }
    }

    private final Queue<Chunk> unclaimed = new ConcurrentLinkedQueue<>();
    private final Queue<Chunk> unfinished = new ConcurrentLinkedQueue<>();
    private final AtomicInteger size = new AtomicInteger();

    /** Stamps must not decrease. */
    void add(int[] ordinals, long stamp) {
        size.addAndGet(ordinals.length);
        for (int from = 0; from < ordinals.length; from += CHUNK) {
            Chunk chunk = new Chunk(Arrays.copyOfRange(ordinals, from, Math.min(ordinals.length, from + CHUNK)), stamp);
            unfinished.add(chunk);
            unclaimed.add(chunk);
        }
    }

    @Nullable
    Chunk claim() {
        return unclaimed.poll();
    }

    boolean hasUnclaimed() {
        return !unclaimed.isEmpty();
    }

    void finish(Chunk chunk) {
        unfinished.remove(chunk);
        size.addAndGet(-chunk.ordinals.length);
    }

    int size() {
        return size.get();
    }

    /** Every ordinal that was stored before this stamp is linked. */
    long linkedBefore() {
        Chunk first = unfinished.peek();
        return first == null ? Long.MAX_VALUE : first.stamp;
    }

    /** Adds the waiting ordinals that are wanted. Any other is in a graph that is read after this returns. */
    void collect(long[] wanted, OrdinalList into) {
        if (unfinished.isEmpty()) {
            return;
        }
        for (Chunk chunk : unfinished) {
            for (int ordinal : chunk.ordinals) {
                if (Bits.has(wanted, ordinal)) {
                    into.add(ordinal);
                }
            }
        }
    }
}
