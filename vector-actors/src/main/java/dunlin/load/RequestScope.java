package dunlin.load;

import dunlin.service.Refusal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One request of a client, from its arrival to the end of its reply. It holds the request's memory, and says when its
 * reads should stop: at the deadline, or once nobody waits for them. Writes never stop for it. Any thread may call.
 */
public final class RequestScope implements AutoCloseable {
    /**
     * A client that has closed its connection looks the same as one that has only finished sending, until something is
     * written to it. So a request may still do this much work, in components of vectors, which is a second or two.
     */
    private static final long WORK_AFTER_HANG_UP = 1L << 30;

    /** A request of many reads starts no further one after this much of that work. */
    private static final long STARTS_AFTER_HANG_UP = WORK_AFTER_HANG_UP / 8;

    @SuppressWarnings("StaticAssignmentOfThrowable") // Every request ends with it, and a refusal has no stack trace.
    static final Refusal ABANDONED =
            new Refusal(Refusal.Kind.UNAVAILABLE, null, "nobody waits for the request any more");

    private final Capacity capacity;
    private final Reservation memory;
    private final long deadline;
    private final int copies;
    private volatile @Nullable Refusal stopped;
    private volatile boolean hungUp;
    private long workAfterHangUp;
    private boolean timeoutCounted;

    /** Made on demand, so that a read which is answered at once need not be watched. */
    private @Nullable CompletableFuture<Refusal> onStop;

    private @Nullable CompletableFuture<Void> onHangUp;

    RequestScope(Capacity capacity, Reservation memory, Duration timeout, int copies) {
        this.copies = copies;
        this.capacity = capacity;
        this.memory = memory;
        deadline = System.nanoTime() + timeout.toNanos();
    }

    public long client() {
        return memory.client();
    }

    public Reservation memory() {
        return memory;
    }

    /** How many times over a result is in the heap before its reply has left. */
    public int copies() {
        return copies;
    }

    public Duration timeLeft() {
        return Duration.ofNanos(deadline - System.nanoTime());
    }

    public boolean isStopped() {
        return stopped != null;
    }

    /** The client has sent its last byte, and has probably gone. */
    public void hangUp() {
        hungUp = true;
        whenHungUp().complete(null);
    }

    public boolean isHungUp() {
        return hungUp;
    }

    public synchronized CompletableFuture<Void> whenHungUp() {
        if (onHangUp == null) {
            onHangUp = new CompletableFuture<>();
        }
        return onHangUp;
    }

    /** Completes with the reason, at the first tick after the deadline at the latest. What depends on it must be brief. */
    public synchronized CompletableFuture<Refusal> whenStopped() {
        if (stopped != null) {
            return CompletableFuture.completedFuture(stopped);
        }
        if (onStop == null) {
            onStop = new CompletableFuture<>();
            capacity.watch(this);
        }
        return onStop;
    }

    /** The same result, unless the scope stops first. */
    public <T> CompletableFuture<T> bound(CompletableFuture<T> result) {
        if (result.isDone()) {
            return result;
        }
        CompletableFuture<T> bounded = result.copy();
        var _ = whenStopped().thenAccept(reason -> {
            if (bounded.completeExceptionally(reason)) {
                count(reason);
            }
        });
        return bounded;
    }

    /** Completes once its {@link #memory} has grown by this much. It fails with a {@link Refusal}. */
    public CompletableFuture<Void> whenReserved(long bytes) {
        return bound(memory.whenAdded(bytes));
    }

    /** Runs slow work in its client's turn, as {@link FairQueue#run} says. */
    public <T> CompletableFuture<T> inTurn(long cost, Supplier<T> work) {
        return capacity.slowWork().run(this, cost, work);
    }

    /**
     * Notes work that a read is doing, in components of vectors.
     *
     * @throws Refusal if the read should stop
     */
    public void spend(long work) {
        check(work, WORK_AFTER_HANG_UP);
    }

    /**
     * Notes that one of its reads is about to start.
     *
     * @throws Refusal if it should not
     */
    public void startRead() {
        check(0, STARTS_AFTER_HANG_UP);
    }

    private void check(long work, long mostAfterHangUp) {
        stopIfLate();
        if (hungUp && addWorkAfterHangUp(work) > mostAfterHangUp) {
            stop(new Refusal(
                    Refusal.Kind.UNAVAILABLE,
                    null,
                    "the read was stopped, since its client has closed its side of the connection"));
        }
        Refusal reason = stopped;
        if (reason != null) {
            count(reason);
            throw reason;
        }
    }

    /** Stops what is left of its reads, and gives its memory back. Closing it again does nothing. */
    @Override
    public void close() {
        stop(ABANDONED);
        memory.close();
    }

    void stopIfLate() {
        if (System.nanoTime() - deadline > 0) {
            stop(capacity.timedOut());
        }
    }

    private synchronized long addWorkAfterHangUp(long work) {
        workAfterHangUp += work;
        return workAfterHangUp;
    }

    /** A deadline counts only if it ends a read, and not if it passes while the reply is sent. */
    private synchronized void count(Refusal reason) {
        if (!timeoutCounted && reason.equals(capacity.timedOut())) {
            timeoutCounted = true;
            capacity.countTimeout();
        }
    }

    /** The first reason stands. */
    private void stop(Refusal reason) {
        CompletableFuture<Refusal> listeners;
        synchronized (this) {
            if (stopped != null) {
                return;
            }
            stopped = reason;
            listeners = onStop;
        }
        if (listeners != null) {
            capacity.forget(this);
            listeners.complete(reason);
        }
    }
}
