package dunlin.actors;

import dunlin.cluster.Tenures;
import dunlin.persistence.SetKey;
import dunlin.persistence.copy.SetCopy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** A copy that is in memory. Anyone may read it; to change or to unload it, one must hold its claim. */
final class Resident {
    final SetKey key;
    final int slot;
    final SetCopy copy;

    /** Completes once it is out of memory. */
    final CompletableFuture<Void> gone = new CompletableFuture<>();

    /** Set when a commit failed in a way that may have left the database ahead of it. */
    volatile boolean suspect;

    /** Set when its contents have changed without a write. */
    volatile boolean corrupt;

    /** The term of its slot in which it was last brought up to date as the owner's copy. */
    volatile long term = Tenures.NONE;

    /** Its replicas, if it is the owner's, and the term in which they were chosen. */
    volatile List<ReplicaLink> links = List.of();

    volatile long linkedInTerm = Tenures.NONE;

    /** The backups that are reading it. It is not idle while there is one. */
    final AtomicInteger snapshots = new AtomicInteger();

    private final AtomicBoolean claimed = new AtomicBoolean(true);
    private volatile long usedAt = now();
    private volatile long writtenAt = now();

    /** Whoever makes it holds the claim. */
    Resident(SetKey key, SetCopy copy) {
        this.key = key;
        this.slot = key.slot();
        this.copy = copy;
    }

    /** A staged set has none until it gets its key. */
    int wantedReplicas() {
        return key.isStaged() ? 0 : copy.settings().replicas();
    }

    boolean tryClaim() {
        return claimed.compareAndSet(false, true);
    }

    void release() {
        touch();
        writtenAt = now();
        claimed.set(false);
    }

    /** Writes at most once a millisecond, so that readers on different cores share the cache line. */
    void touch() {
        long now = now();
        if (usedAt != now) {
            usedAt = now;
        }
    }

    long idleMillis() {
        return now() - usedAt;
    }

    long millisSinceWrite() {
        return now() - writtenAt;
    }

    private static long now() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
