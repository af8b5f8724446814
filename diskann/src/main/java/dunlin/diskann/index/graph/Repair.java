package dunlin.diskann.index.graph;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntPredicate;

/**
 * How far the repair of a graph without {@link Shortcuts} has got. It goes from the highest slot down, on one thread at a
 * time, so that it leaves the other cores to searches. Any thread may call.
 */
final class Repair {
    private static final int STEP = 32;

    private final AtomicBoolean claimed = new AtomicBoolean();
    private volatile int left;

    /** @param slots those below this are still to be repaired */
    Repair(int slots) {
        left = slots;
    }

    /** The slots below this are still to be repaired. */
    int left() {
        return left;
    }

    boolean hasUnclaimed() {
        return left > 0 && !claimed.get();
    }

    /** Runs an action on the next few slots, until it returns false. Does nothing while another thread is at it. */
    void step(IntPredicate action) {
        if (left == 0 || !claimed.compareAndSet(false, true)) {
            return;
        }
        try {
            for (int slot = left - 1, end = Math.max(0, left - STEP); slot >= end && action.test(slot); slot--) {
                left = slot;
            }
        } finally {
            claimed.set(false);
        }
    }
}
