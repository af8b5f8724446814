package dunlin.actors.residency;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.copy.ContextFiles;
import dunlin.persistence.copy.Loader;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings copies into memory and up to date from the database. Every method blocks, and needs the claim on the key. An
 * entity waits for the {@code loaders} by joining, so that its own pool adds a thread meanwhile.
 */
public record CopyLoader(
        ClusterTables tables,
        Loader loader,
        ContextFiles files,
        Residents residents,
        Eviction eviction,
        Executor loaders) {
    private static final Logger LOG = LoggerFactory.getLogger(CopyLoader.class);
    private static final Duration WAIT_FOR_NEW_KEY = Duration.ofSeconds(5);

    /** Empty if the key names no set, or another. */
    public Optional<Catalog.Entry> findStored(ShardKey key, long setId) {
        return tables.sets().find(key).filter(set -> set.id() == setId);
    }

    /**
     * For an entity: gives the set's row, and leaves the claim with a copy that is as far as that, or with none.
     *
     * @param load whether a copy is wanted for a row, if the one in memory does not serve
     */
    public Catalog.@Nullable Entry open(Claim claim, Predicate<Catalog.Entry> load) {
        Resident found = claim.resident();
        Catalog.Entry set =
                tables.later(() -> tables.sets().find(claim.key())).join().orElse(null);
        if (found != null && (set == null || !catchUp(found, set))) {
            claim.discard((set == null || found.setId() != set.id()) && !exists(found.setId()))
                    .join();
        }
        for (boolean isFirst = true; set != null && claim.resident() == null && load.test(set); isFirst = false) {
            Resident loaded = claim.acquire(
                    set.id(),
                    () -> tables.later(() -> isCurrent(set)).join(),
                    () -> supplyAsync(() -> loader.load(set, eviction::trimFor, Transfer.AT_ONCE), loaders)
                            .join());
            if (!catchUp(loaded, set)) {
                // A copy from under an earlier key may be too far behind. A new one is ahead only of an outdated row.
                claim.discard(false).join();
                if (!isFirst) {
                    throw StorageException.fenced();
                }
            } else if (found != null && found.isCorrupt()) {
                loaded.copy.recountDigest();
            }
        }
        return set;
    }

    /** For a follower. A replica pushes no other set out. */
    public Resident loadReplica(Claim claim, Catalog.Entry set) {
        return load(claim, set, eviction::requireSpareRoom, Transfer.AT_ONCE);
    }

    /** For a migration. Idle sets make room for it. */
    public Resident loadIncoming(Claim claim, Catalog.Entry set, Transfer transfer) {
        return load(claim, set, eviction::makeSpareRoom, transfer);
    }

    /** For an entity: an empty copy of a set that is about to be created. */
    public SetCopy create(SetSettings settings) {
        return eviction.withRoom(() -> loader.create(settings));
    }

    /** For an entity: moves the copy of a staged set to the claimed key, if it is here and complete. */
    public void adopt(Claim claim, Catalog.Entry set) {
        if (claim.takeFrom(set.key(), set.id())
                && requireNonNull(claim.resident()).copy.head() != set.head()) {
            var _ = claim.discard(false);
        }
    }

    /** For a follower: applies the journal up to a sequence number. */
    public void replayUpTo(SetCopy copy, long seq) {
        loader.catchUp(copy, seq, eviction::reserve);
    }

    /** For a follower: applies an event that the owner has pushed. */
    public void replay(SetCopy copy, long seq, Event event) {
        eviction.reserve(copy, event.changes());
        copy.replay(copy.id(), seq, event);
    }

    /** Drops this node's copy of a set, in memory and on disk. That of a renamed set first waits a while for its new key. */
    public void drop(Claim claim, long setId) {
        boolean renamed = hasOtherKey(setId, claim.key());
        Resident resident = claim.resident();
        if (resident != null
                && claim.holds(setId)
                && (!renamed || resident.idleMillis() > WAIT_FOR_NEW_KEY.toMillis())) {
            claim.discard(!renamed).join();
        }
        try {
            if (!renamed) {
                claim.ifNotLoaded(setId, () -> files.forget(setId));
            }
        } catch (StorageException e) {
            LOG.debug("The context of set {} stays on record", setId, e);
        }
    }

    private boolean hasOtherKey(long setId, ShardKey key) {
        try {
            return tables.sets()
                    .find(setId)
                    .filter(set -> !set.key().equals(key))
                    .isPresent();
        } catch (StorageException _) {
            return false;
        }
    }

    private boolean isCurrent(Catalog.Entry set) {
        return findStored(set.key(), set.id()).isPresent();
    }

    private boolean exists(long setId) {
        return tables.later(() -> tables.sets().exists(setId)).join();
    }

    /** Tells whether the copy has got as far as the row. If not, it must be loaded anew. */
    private boolean catchUp(Resident resident, Catalog.Entry set) {
        SetCopy copy = resident.copy;
        if (resident.isCorrupt() || copy.id() != set.id() || copy.head() > set.head()) {
            return false;
        }
        try {
            Executor thread = copy.head() < set.head() ? loaders : Runnable::run;
            CompletableFuture.runAsync(() -> loader.catchUp(copy, set.head(), SetCopy::reserve), thread)
                    .join();
            return true;
        } catch (CompletionException e) {
            if (StorageException.is(e, StorageException.Kind.UNAVAILABLE)) {
                throw e;
            }
            LOG.debug("Set {} could not catch up", set.id(), e);
            return false;
        }
    }

    private Resident load(Claim claim, Catalog.Entry set, LongConsumer makeRoom, Transfer transfer) {
        return claim.acquire(set.id(), () -> isCurrent(set), () -> {
            makeRoom.accept(0);
            return loader.load(set, makeRoom, transfer);
        });
    }
}
