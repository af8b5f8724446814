package dunlin.diskann.element;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Defers the reuse of memory and ordinals until no reader can hold them. Readers may call {@link #acquire} and release at
 * any time; everything else needs the index's writer lock.
 */
public final class Epochs {
    /** One publication of the elements. Being current counts as a reference. */
    public final class Epoch {
        public final Elements elements;
        public final @Nullable Object label = nextLabel;
        private final AtomicInteger references = new AtomicInteger(1);
        private final List<Runnable> retired = new ArrayList<>(0);

        private Epoch(Elements elements) {
            this.elements = elements;
        }

        public void release() {
            if (references.decrementAndGet() == 0) {
                onIdle.run();
            }
        }
    }

    private final Runnable onIdle;
    private final Deque<Epoch> epochs = new ArrayDeque<>(2);
    private volatile @Nullable Epoch current;
    private @Nullable Object nextLabel;

    /** @param onIdle should see to it that {@link #drain} is called; it runs on a reader's thread */
    public Epochs(Runnable onIdle) {
        this.onIdle = onIdle;
    }

    /** Null once closed. */
    public @Nullable Epoch acquire() {
        for (Epoch epoch = current; epoch != null; epoch = current) {
            if (epoch.references.getAndUpdate(count -> count == 0 ? 0 : count + 1) != 0) {
                return epoch;
            }
        }
        return null;
    }

    /** Runs an action once the current epoch has been replaced, and it and all before it have no readers. */
    public void retire(Runnable action) {
        epochs.getLast().retired.add(action);
    }

    /** Gives a label to the epochs that start from now on. */
    public void label(Object label) {
        nextLabel = label;
    }

    /** Starts an epoch, or with null closes. */
    public void publish(@Nullable Elements elements) {
        Epoch previous = current;
        Epoch next = elements == null ? null : new Epoch(elements);
        if (next != null) {
            epochs.add(next);
        }
        current = next;
        if (previous != null) {
            previous.references.decrementAndGet();
        }
        drain();
    }

    public void drain() {
        while (!epochs.isEmpty() && epochs.getFirst().references.get() == 0) {
            epochs.removeFirst().retired.forEach(Runnable::run);
        }
        // Behind a long reader, every write would leave its bitset of live ordinals on the heap. Only its actions must
        // wait.
        Epoch kept = null;
        for (Iterator<Epoch> all = epochs.iterator(); all.hasNext(); ) {
            Epoch epoch = all.next();
            if (kept != null && epoch.references.get() == 0) {
                kept.retired.addAll(epoch.retired);
                all.remove();
            } else {
                kept = epoch;
            }
        }
    }

    /** No reader sees a moment before this. */
    public long oldestStamp() {
        return epochs.getFirst().elements.stamp();
    }
}
