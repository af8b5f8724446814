package dunlin.load;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The part of the {@link HeapBudget} that one request, reply or connection holds. Any thread may call. */
public final class Reservation implements AutoCloseable {
    /** Smaller ones are too many to look at when room is short, and matter little. */
    private static final long WATCHED_BYTES = 64 << 10;

    /** A client that moves a megabyte in each second that it is waited for does not lag. */
    private static final long NANOS_PER_BYTE = 1000;

    private final HeapBudget budget;
    private final long client;
    private final long opened = System.nanoTime();
    private long bytes;
    private boolean watched;
    private boolean hasWaited;
    private volatile boolean closed;

    /** Set while the client keeps it waiting. */
    private @Nullable Runnable eviction;

    private long laggingSince;
    private long laggedNanos;

    Reservation(HeapBudget budget, long client) {
        this.budget = budget;
        this.client = client;
    }

    public synchronized long bytes() {
        return bytes;
    }

    public boolean isClosed() {
        return closed;
    }

    /** Grows if there is room, and tells whether there was. */
    public synchronized boolean tryAdd(long more) {
        if (closed || (more > 0 && !budget.tryTake(bytes, more))) {
            return false;
        }
        grow(more);
        return true;
    }

    /**
     * Grows now or not at all.
     *
     * @throws Refusal if there is no room
     */
    public void add(long more) {
        if (!tryAdd(more)) {
            throw closed ? RequestScope.ABANDONED : budget.refuse(bytes(), more);
        }
    }

    /** Grows even past the budget. It is for memory that is in use already, and that something else keeps small. */
    public synchronized void force(long more) {
        if (!closed && more > 0) {
            budget.take(more);
            grow(more);
        }
    }

    /** Grows as {@link #force} does, or shrinks. For a reservation that one thread changes. */
    public void resize(long size) {
        long change = size - bytes();
        if (change > 0) {
            force(change);
        } else if (change < 0) {
            release(-change);
        }
    }

    /** Completes once it has grown, on any thread. Fails with a {@link Refusal} if there is no hope of that. */
    CompletableFuture<Void> whenAdded(long more) {
        synchronized (this) {
            if (tryAdd(more)) {
                return CompletableFuture.allOf();
            }
            hasWaited = true;
        }
        return budget.whenTaken(this, more);
    }

    public void release(long fewer) {
        long released;
        synchronized (this) {
            released = Math.min(fewer, bytes);
            bytes -= released;
            if (bytes == 0) {
                eviction = null;
                laggedNanos = 0;
                if (watched) {
                    watched = false;
                    budget.forget(this);
                }
            }
        }
        if (released > 0) {
            budget.giveBack(released);
        }
    }

    /**
     * Says that only the client can end the need for it, by sending more or by reading. That lasts until {@link
     * #stopWaiting}, and such times add up until it is empty, less what {@link #moved} makes up for.
     *
     * @param drop gets rid of the client, if it takes too long while others lack room. It must be brief
     */
    public synchronized void waitForClient(Runnable drop) {
        if (bytes > 0 && eviction == null) {
            eviction = drop;
            laggingSince = System.nanoTime();
            watch();
        }
    }

    public synchronized void stopWaiting() {
        if (eviction != null) {
            eviction = null;
            laggedNanos += System.nanoTime() - laggingSince;
        }
    }

    /** The client has sent or read some bytes. That makes up for earlier lag, but for none that is still to come. */
    public synchronized void moved(long count) {
        if (eviction != null) {
            long now = System.nanoTime();
            laggedNanos += now - laggingSince;
            laggingSince = now;
        }
        laggedNanos = Math.max(0, laggedNanos - count * NANOS_PER_BYTE);
    }

    /** Gives everything back, and takes no more. Closing it again does nothing. */
    @Override
    public void close() {
        boolean mayBeWaiting;
        synchronized (this) {
            mayBeWaiting = hasWaited && !closed;
            closed = true;
        }
        release(Long.MAX_VALUE);
        if (mayBeWaiting) {
            budget.admit(false);
        }
    }

    long client() {
        return client;
    }

    long opened() {
        return opened;
    }

    synchronized boolean hasLaggedFor(Duration time) {
        return eviction != null && laggedNanos + (System.nanoTime() - laggingSince) >= time.toNanos();
    }

    void evict() {
        Runnable drop;
        synchronized (this) {
            drop = eviction;
            eviction = null;
        }
        if (drop != null) {
            drop.run();
        }
    }

    private void grow(long more) {
        bytes += more;
        if (bytes > WATCHED_BYTES) {
            watch();
        }
    }

    private void watch() {
        if (!watched) {
            watched = true;
            budget.watch(this);
        }
    }
}
