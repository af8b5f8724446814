package dunlin.actors.residency;

import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings copies into memory and up to date from the database. Every method blocks, and needs the claim on the key. An
 * entity waits for the {@code loaders} by joining, so that its own pool adds a thread meanwhile.
 */
public record CopyLoader(SetStore store, Residents residents, Eviction eviction, Executor loaders) {
    private static final Logger LOG = LoggerFactory.getLogger(CopyLoader.class);

    /** Empty if the key names no set, or another. */
    public Optional<Catalog.Entry> findStored(SetKey key, long setId) {
        return store.catalog().find(key).filter(set -> set.id() == setId);
    }

    /** For an entity. The set is loaded even if that passes the budget. */
    public Resident loadOwn(Claim claim, Catalog.Entry set) {
        residents.discardStaged(set);
        return claim.publish(CompletableFuture.supplyAsync(
                        () -> store.loader().load(set, eviction::trimFor, Transfer.AT_ONCE), loaders)
                .join());
    }

    /** For a follower. A replica pushes no other set out. */
    public Resident loadReplica(Claim claim, Catalog.Entry set) {
        return load(claim, set, eviction::requireSpareRoom, Transfer.AT_ONCE);
    }

    /** For a migration. Idle sets make room for it. */
    public Resident loadIncoming(Claim claim, Catalog.Entry set, Transfer transfer) {
        return load(claim, set, eviction::makeSpareRoom, transfer);
    }

    /** For an entity: moves the copy of a staged set to the claimed key, if it is here and complete. */
    public void adopt(Claim claim, Catalog.Entry set) {
        try (Claim staged = residents.claim(set.key())) {
            Resident found = staged.keepOnly(set.id());
            if (found != null && found.copy.head() == set.head()) {
                staged.moveTo(claim);
            } else {
                var _ = staged.discard(false);
            }
        }
    }

    /** For an entity: brings a copy up to a set as the catalog has it, or tells that it must be loaded anew. */
    public boolean catchUp(Resident resident, Catalog.Entry set) {
        SetCopy copy = resident.copy;
        if (resident.isCorrupt() || copy.id() != set.id() || copy.head() > set.head()) {
            return false;
        }
        try {
            if (copy.head() < set.head()) {
                CompletableFuture.runAsync(() -> store.loader().catchUp(copy, set.head(), Runnable::run), loaders)
                        .join();
            }
            return true;
        } catch (CompletionException e) {
            if (e.getCause() instanceof StorageException failure
                    && failure.kind() == StorageException.Kind.UNAVAILABLE) {
                throw e;
            }
            LOG.debug("Set {} could not catch up", set.id(), e);
            return false;
        }
    }

    /** For a follower: applies the journal up to a sequence number. */
    public void replayUpTo(SetCopy copy, long seq) {
        store.loader().catchUp(copy, seq, eviction::reserve);
    }

    /** For a follower: applies an event that the owner has pushed. */
    public void replay(SetCopy copy, long seq, Event event) {
        eviction.reserve(() -> copy.reserve(event.changes()));
        copy.replay(copy.id(), seq, event);
    }

    /** Drops this node's copy of a set, in memory and on disk. */
    public void drop(Claim claim, long setId) {
        SetKey key = claim.key();
        Resident resident = claim.resident();
        if (resident != null && resident.copy.id() == setId) {
            claim.discard(true).join();
        }
        try {
            // Once a staged set has its key, its files are those of the copy under that key.
            if (!key.isStaged() || findStored(key.target(), setId).isEmpty()) {
                store.files().forget(setId);
            }
        } catch (StorageException e) {
            LOG.debug("The context of set {} stays on record", setId, e);
        }
    }

    private Resident load(Claim claim, Catalog.Entry set, LongConsumer makeRoom, Transfer transfer) {
        residents.discardStaged(set);
        makeRoom.accept(0);
        return claim.publish(store.loader().load(set, makeRoom, transfer));
    }
}
