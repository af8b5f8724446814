package dunlin.diskann.index.graph;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntPredicate;

/**
 * How far the repair of a graph without {@link Shortcuts} has got. It goes from the highest ordinal down, on one thread at a
 * time, so that it leaves the other cores to searches. Any thread may call.
 */
final class Repair {
    private static final int STEP = 32;

    private final AtomicBoolean claimed = new AtomicBoolean();
    private volatile int left;

    /** @param ordinals those below this are still to be repaired */
    Repair(int ordinals) {
        left = ordinals;
    }

    /** The ordinals below this are still to be repaired. */
    int left() {
        return left;
    }

    boolean hasUnclaimed() {
        return left > 0 && !claimed.get();
    }

    /** Runs an action on the next few ordinals, until it returns false. Does nothing while another thread is at it. */
    void step(IntPredicate action) {
        if (left == 0 || !claimed.compareAndSet(false, true)) {
            return;
        }
        try {
            for (int ordinal = left - 1, end = Math.max(0, left - STEP);
                    ordinal >= end && action.test(ordinal);
                    ordinal--) {
                left = ordinal;
            }
        } finally {
            claimed.set(false);
        }
    }
}
