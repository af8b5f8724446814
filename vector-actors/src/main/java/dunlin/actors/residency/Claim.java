package dunlin.actors.residency;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.SetKey;
import dunlin.persistence.copy.SetCopy;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The sole right to load, change or discard the copy under one key, until it is closed. A key's entity, its follower and a
 * migration take turns by it, and a claimed copy is not evicted. For one thread at a time.
 */
public final class Claim implements AutoCloseable {
    private final Residents residents;
    private final SetKey key;
    private @Nullable Resident resident;
    private boolean closed;

    Claim(Residents residents, SetKey key, @Nullable Resident resident) {
        this.residents = residents;
        this.key = key;
        this.resident = resident;
    }

    public SetKey key() {
        return key;
    }

    /** Null if the key has no copy in memory. */
    public @Nullable Resident resident() {
        return resident;
    }

    /** The copy of just this set, if it is in memory and sound. Any other under the key is deleted. */
    public @Nullable Resident keepOnly(long setId) {
        if (resident != null && (resident.isCorrupt() || resident.copy.id() != setId)) {
            discard(true).join();
        }
        return resident;
    }

    /** Lets readers find a copy. The key must have none. */
    public Resident publish(SetCopy copy) {
        resident = residents.publish(key, copy);
        return resident;
    }

    /** Hides the copy from new readers, ahead of its {@link #discard}. */
    public void hide() {
        if (resident != null) {
            residents.hide(resident);
        }
    }

    /**
     * Frees the copy, if there is one, with no checkpoint. Completes once it is out of memory.
     *
     * @param deleted whether its files go too
     */
    public CompletableFuture<Void> discard(boolean deleted) {
        Resident discarded = resident;
        resident = null;
        return discarded == null ? CompletableFuture.allOf() : residents.discard(discarded, deleted);
    }

    /** Publishes the copy under another key, and no longer under this one. */
    void moveTo(Claim target) {
        Resident moved = requireNonNull(resident);
        target.publish(moved.copy);
        resident = null;
        residents.forget(moved);
    }

    /** Closing it again does nothing. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            if (resident != null) {
                resident.release();
            }
            residents.unlock(key);
        }
    }
}
