package dunlin.actors.residency;

import dunlin.actors.call.Clock;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.SetCopy;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A copy that is in memory. Anyone may read it; to change it, one must hold the {@link Claim} on its key. */
public final class Resident {
    public final ShardKey key;
    public final int slot;
    public final SetCopy copy;

    /** The backups that are reading it. It is not idle while there is one. */
    public final AtomicInteger backups = new AtomicInteger();

    /** Completes once it is out of memory. */
    final CompletableFuture<Void> gone = new CompletableFuture<>();

    private final Authority authority;
    private final Clock clock;

    private volatile long term = SlotOwnership.NONE;
    private volatile boolean suspect;
    private volatile boolean corrupt;
    private volatile long usedAt;
    private volatile long writtenAt;

    Resident(ShardKey key, SetCopy copy, Authority authority, Clock clock) {
        this.authority = authority;
        this.key = key;
        this.slot = key.slot();
        this.copy = copy;
        this.clock = clock;
        usedAt = now();
        writtenAt = usedAt;
    }

    public long setId() {
        return copy.id();
    }

    /** Whether it has been brought up to date since its slot last came here. */
    public boolean isOwned() {
        long promotedIn = term;
        return promotedIn != SlotOwnership.NONE && promotedIn == authority.term(slot);
    }

    /** Whether it may answer as the owner's. */
    public boolean isVouchedFor() {
        return isOwned() && authority.lease().getAsBoolean();
    }

    /** The term of its slot in which it was last brought up to date as the owner's copy. */
    public long term() {
        return term;
    }

    /** Makes a copy that is up to date the owner's. */
    public void promote(long slotTerm) {
        suspect = false;
        term = slotTerm;
    }

    /** The database may be ahead of it, as after a commit with an unknown outcome. Its entity will compare the two. */
    public void markSuspect() {
        suspect = true;
    }

    public boolean isSuspect() {
        return suspect || copy.hasFailed();
    }

    /** Its contents have changed without a write, so it must be loaded again. */
    public void markCorrupt() {
        corrupt = true;
        suspect = true;
    }

    public boolean isCorrupt() {
        return corrupt || copy.hasFailed();
    }

    public boolean isGone() {
        return gone.isDone();
    }

    /** Writes at most once a millisecond, so that readers on different cores share the cache line. */
    public void touch() {
        long now = now();
        if (usedAt != now) {
            usedAt = now;
        }
    }

    public long idleMillis() {
        return now() - usedAt;
    }

    public long millisSinceWrite() {
        return now() - writtenAt;
    }

    void touchAsWritten() {
        touch();
        writtenAt = usedAt;
    }

    private long now() {
        return TimeUnit.NANOSECONDS.toMillis(clock.nanos());
    }
}
