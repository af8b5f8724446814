package dunlin.diskann.index.graph;

import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.SlotList;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The slots that are stored but not linked, in small chunks that threads claim. Any thread may call. */
final class Backlog {
    private static final int CHUNK = 32;

    /** Slots that were stored at one stamp. */
    static final class Chunk {
        private final int[] slots;
        private final long stamp;

        private Chunk(int[] slots, long stamp) {
            this.slots = slots;
            this.stamp = stamp;
        }

        int[] slots() {
            return slots;
        }
    }

    private final Queue<Chunk> unclaimed = new ConcurrentLinkedQueue<>();
    private final Queue<Chunk> unfinished = new ConcurrentLinkedQueue<>();
    private final AtomicInteger size = new AtomicInteger();

    /** Stamps must not decrease. */
    void add(int[] slots, long stamp) {
        size.addAndGet(slots.length);
        for (int from = 0; from < slots.length; from += CHUNK) {
            Chunk chunk = new Chunk(Arrays.copyOfRange(slots, from, Math.min(slots.length, from + CHUNK)), stamp);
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
        size.addAndGet(-chunk.slots.length);
    }

    int size() {
        return size.get();
    }

    /** Every slot that was stored before this stamp is linked. */
    long linkedBefore() {
        Chunk first = unfinished.peek();
        return first == null ? Long.MAX_VALUE : first.stamp;
    }

    /** Adds the waiting slots that are wanted. Any other is in a graph that is read after this returns. */
    void collect(long[] wanted, SlotList into) {
        if (unfinished.isEmpty()) {
            return;
        }
        for (Chunk chunk : unfinished) {
            for (int slot : chunk.slots) {
                if (Bits.has(wanted, slot)) {
                    into.add(slot);
                }
            }
        }
    }
}
