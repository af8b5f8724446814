package dunlin.diskann.index;

import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Lets the background steps of one set run side by side, and stops them all to move memory, to change what they share,
 * or to take a checkpoint. Whoever stops them must hold the set's writer lock first. Searches never take it.
 */
public final class StepLock {
    private final ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
    private volatile boolean halted;

    /** Stops the steps from the first call of {@link #begin} until it is closed. For one thread. */
    public final class Pause implements AutoCloseable {
        private final Runnable beforeResuming;
        private boolean begun;

        private Pause(Runnable beforeResuming) {
            this.beforeResuming = beforeResuming;
        }

        public void begin() {
            if (!begun) {
                lock.writeLock().lock();
                begun = true;
            }
        }

        @Override
        public void close() {
            if (begun) {
                try {
                    beforeResuming.run();
                } finally {
                    lock.writeLock().unlock();
                }
            }
        }
    }

    /** A pause that may never be needed, and so has not begun. The action runs at its end if it was. */
    public Pause pause(Runnable beforeResuming) {
        return new Pause(beforeResuming);
    }

    /** Runs part of a step, unless the steps were halted. Returns whether it ran. */
    public boolean shared(Runnable action) {
        lock.readLock().lock();
        try {
            if (halted) {
                return false;
            }
            action.run();
            return true;
        } finally {
            lock.readLock().unlock();
        }
    }

    /** Runs an action while no step does. */
    public void exclusive(Runnable action) {
        try (Pause pause = pause(() -> {})) {
            pause.begin();
            action.run();
        }
    }

    /** Ends the steps for good. None is running once this returns. */
    public void halt() {
        exclusive(() -> halted = true);
    }

    public boolean isHalted() {
        return halted;
    }
}
