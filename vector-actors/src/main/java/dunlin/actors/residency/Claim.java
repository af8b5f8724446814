package dunlin.actors.residency;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.copy.SetCopy;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The sole right to load, change or discard the copy under one key, until it is closed. Its entity, its follower, a
 * migration and eviction take turns by it. For one thread at a time.
 */
public final class Claim implements AutoCloseable {
    private final Residents residents;
    private final ShardKey key;
    private @Nullable Resident resident;
    private boolean closed;

    Claim(Residents residents, ShardKey key, @Nullable Resident resident) {
        this.residents = residents;
        this.key = key;
        this.resident = resident;
    }

    public ShardKey key() {
        return key;
    }

    /** Null if the key has no copy in memory. */
    public @Nullable Resident resident() {
        return resident;
    }

    public boolean holds(long setId) {
        return resident != null && resident.setId() == setId;
    }

    /** The copy of just this set, if it is in memory and sound. Any other under the key is deleted. */
    public @Nullable Resident keepOnly(long setId) {
        if (resident != null && (resident.isCorrupt() || resident.setId() != setId)) {
            discard(true).join();
        }
        return resident;
    }

    /** Lets readers find a copy. The key must have none. */
    public Resident publish(SetCopy copy) {
        resident = residents.publish(key, copy);
        return resident;
    }

    /**
     * Gets the copy of a set under this key, which must have none: the one that is in memory under an earlier key of the set,
     * or else a new one. That first one may be behind the journal.
     *
     * @param isCurrent whether the set still has this key. Only a later key waits for an earlier one, so none deadlocks
     */
    Resident acquire(long setId, BooleanSupplier isCurrent, Supplier<SetCopy> load) {
        for (Optional<ShardKey> home = residents.settle(setId, key);
                home.isPresent();
                home = residents.settle(setId, key)) {
            if (!home.get().equals(key)) {
                if (!isCurrent.getAsBoolean()) {
                    throw StorageException.fenced();
                }
                if (takeFrom(home.get(), setId)) {
                    return requireNonNull(resident);
                }
            }
        }
        try {
            return publish(load.get());
        } catch (RuntimeException | Error e) {
            residents.vacate(setId, key);
            throw e;
        }
    }

    /** Moves the copy of a set here from an earlier key, and tells whether there was a sound one. */
    boolean takeFrom(ShardKey earlier, long setId) {
        try (Claim former = residents.claim(earlier)) {
            Resident moved = former.holds(setId) ? former.keepOnly(setId) : null;
            if (moved != null) {
                publish(moved.copy);
                former.resident = null;
                residents.forget(moved);
            }
            return moved != null;
        }
    }

    /** Runs work on the files of a set, unless a copy of it is in memory or on its way there. */
    void ifNotLoaded(long setId, Runnable work) {
        if (residents.settle(setId, key).isEmpty()) {
            try {
                work.run();
            } finally {
                residents.vacate(setId, key);
            }
        }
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

    /** Frees the copy, if there is one, after a checkpoint if it is the owner's. Reads go on until that is written. */
    void unload() {
        if (resident != null) {
            residents.unload(resident);
            resident = null;
        }
    }

    /** Closing it again does nothing. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            if (resident != null) {
                resident.touchAsWritten();
            }
            residents.unlock(key);
        }
    }
}
