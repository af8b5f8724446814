package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.cluster.FlushMarks;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.Threads;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import dunlin.service.Futures;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The sets that are in memory: loads them, finds them, and unloads the idle ones for room. Any thread may call. */
final class Residents {
    private static final Logger LOG = LoggerFactory.getLogger(Residents.class);

    /** A set is idle once it was unused for about as long as loading it again would take. */
    private static final long BYTES_PER_IDLE_MILLISECOND = 200_000;

    /** Each has one or two mappings, of the 65,530 that Linux allows by default. */
    private static final int MOST_WITH_FILES = 10_000;

    /** Other sets may come back as fast as they are unloaded. */
    private static final Duration MOST_WAIT_FOR_ROOM = Duration.ofSeconds(30);

    private static final Duration MOST_WAIT_FOR_STEPS = Duration.ofSeconds(10);

    private static final Duration IN_USE_FOR = Duration.ofMinutes(1);

    private final SetStore store;
    private final AtomicLong departures = new AtomicLong();
    private final Map<SetKey, Resident> residents = new ConcurrentHashMap<>();
    private final Set<Resident> staged = ConcurrentHashMap.newKeySet();
    private final Set<Resident> leaving = ConcurrentHashMap.newKeySet();

    private final FlushMarks flushed;
    private final Authority authority;

    /** The keys that an entity or a follower is working on. */
    private final Map<SetKey, CompletableFuture<Void>> entered = new ConcurrentHashMap<>();

    private final ExecutorService loaders = Threads.pool("loader", 4);
    private final ExecutorService disposer = Threads.pool("disposer", 1);

    Residents(SetStore store, FlushMarks flushed, Authority authority) {
        this.store = store;
        this.flushed = flushed;
        this.authority = authority;
        flushed.onRise(() -> {
            if (!disposer.isShutdown()) {
                disposer.execute(this::discardFlushed);
            }
        });
    }

    /** Must precede a claim or a load, so that a key's entity and its follower take turns. */
    void enter(SetKey key) {
        CompletableFuture<Void> mine = new CompletableFuture<>();
        for (CompletableFuture<Void> other; (other = entered.putIfAbsent(key, mine)) != null; ) {
            other.join();
        }
    }

    void leave(SetKey key) {
        requireNonNull(entered.remove(key)).complete(null);
    }

    Collection<Resident> all() {
        return residents.values();
    }

    /** The copy to read a set from, if it is in memory. */
    @Nullable
    Resident find(SetKey key) {
        Resident resident = residents.get(key);
        return resident == null || isFlushed(resident) ? null : resident;
    }

    /** Waits for an unload that is under way, and then there is none. */
    @Nullable
    Resident claim(SetKey key) {
        Resident resident = residents.get(key);
        if (resident == null) {
            return null;
        }
        if (!resident.tryClaim()) {
            resident.gone.join();
            return null;
        }
        if (isFlushed(resident)) {
            discard(resident, true);
            return null;
        }
        return resident;
    }

    /** For the key's entity, which gets the claim. It waits by joining, so that its pool adds a thread meanwhile. */
    Resident load(Catalog.Entry set) {
        discardStaged(set);
        SetCopy copy = CompletableFuture.supplyAsync(
                        () -> store.loader().load(set, this::trimFor, Transfer.AT_ONCE), loaders)
                .join();
        return publish(set.key(), copy);
    }

    /** For a follower, which gets the claim. A replica pushes no other set out. */
    Resident loadIfRoom(Catalog.Entry set) {
        discardStaged(set);
        requireRoom(0);
        return publish(set.key(), store.loader().load(set, this::requireRoom, Transfer.AT_ONCE));
    }

    /** For a migration, which gets the claim. Idle sets make room for it. */
    Resident loadArriving(Catalog.Entry set, Transfer transfer) {
        discardStaged(set);
        LongConsumer makeRoom = bytes -> {
            trimFor(bytes + headroom());
            requireRoom(bytes);
        };
        makeRoom.accept(0);
        return publish(set.key(), store.loader().load(set, makeRoom, transfer));
    }

    /** For the key's entity, which gets the claim: moves the copy of a staged set to its key, if it is here and complete. */
    @Nullable
    Resident adopt(Catalog.Entry set) {
        enter(set.key());
        try {
            Resident found = claimOnly(set);
            if (found == null) {
                return null;
            }
            if (found.copy.head() != set.head()) {
                discard(found, false);
                return null;
            }
            Resident adopted = publish(set.key().target(), found.copy);
            withdraw(found);
            staged.remove(found);
            found.gone.complete(null);
            return adopted;
        } finally {
            leave(set.key());
        }
    }

    /** A copy from the time when a set was staged has the same context, so it must be gone before the set is loaded. */
    private void discardStaged(Catalog.Entry set) {
        if (set.key().isStaged()) {
            return;
        }
        // In this order, since a copy that is being loaded is published before its key is left.
        Set<SetKey> keys = new HashSet<>(entered.keySet());
        staged.forEach(resident -> keys.add(resident.key));
        keys.removeIf(key -> !key.isStaged() || !key.target().equals(set.key()));
        for (SetKey key : keys) {
            enter(key);
            try {
                Resident resident = claim(key);
                if (resident != null && resident.copy.id() == set.id()) {
                    discard(resident, false);
                } else if (resident != null) {
                    resident.release();
                }
            } finally {
                leave(key);
            }
        }
        staged.stream().filter(resident -> resident.copy.id() == set.id()).forEach(resident -> resident.gone.join());
    }

    /** The bytes of RAM that could be had for arriving sets, without unloading any that is in use. */
    long room() {
        long inUse = all().stream()
                .filter(resident -> resident.idleMillis() < IN_USE_FOR.toMillis())
                .mapToLong(resident -> resident.copy.memoryBytes())
                .sum();
        return Math.max(0, store.budget().limit() - headroom() - inUse);
    }

    /** The copy of just this set, claimed, if it is in memory and sound. Any other under its key is dropped. */
    @Nullable
    Resident claimOnly(Catalog.Entry set) {
        Resident found = claim(set.key());
        if (found != null && (found.corrupt || found.copy.id() != set.id())) {
            discard(found, true);
            found.gone.join();
            return null;
        }
        return found;
    }

    /** Drops this node's copy of a set that it does not follow, in memory and on disk, unless the slot has come here. */
    void giveUp(SetKey key, long setId) {
        enter(key);
        try {
            if (!authority.tenures().holds(key.slot())) {
                drop(key, setId);
            }
        } finally {
            leave(key);
        }
    }

    private void drop(SetKey key, long setId) {
        Resident resident = claim(key);
        if (resident != null && resident.copy.id() == setId) {
            discard(resident, true);
            resident.gone.join();
        } else if (resident != null) {
            resident.release();
        }
        try {
            // Once a staged set has its key, its files are those of the copy under that key.
            if (!key.isStaged()
                    || store.catalog()
                            .find(key.target())
                            .filter(set -> set.id() == setId)
                            .isEmpty()) {
                store.files().forget(setId);
            }
        } catch (StorageException e) {
            LOG.debug("The context of set {} stays on record", setId, e);
        }
    }

    /** For the key's entity: brings a claimed copy up to a set as the catalog has it, or tells that it must be loaded anew. */
    boolean catchUp(Resident resident, Catalog.Entry set) {
        SetCopy copy = resident.copy;
        if (resident.corrupt || copy.id() != set.id() || copy.head() > set.head()) {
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

    Resident publish(SetKey key, SetCopy copy) {
        Resident resident = new Resident(key, copy);
        if (key.isStaged()) {
            staged.add(resident);
        }
        residents.put(key, resident);
        return resident;
    }

    /** Hides a claimed copy from new readers. */
    void withdraw(Resident resident) {
        residents.remove(resident.key, resident);
    }

    /** Frees a claimed copy in the background, with no checkpoint. */
    void discard(Resident resident, boolean deleted) {
        leaving.add(resident);
        withdraw(resident);
        disposer.execute(() -> {
            var _ = resident.copy.close(deleted).thenRun(() -> forget(resident));
        });
    }

    /** Runs an action that takes memory, and unloads idle sets for as long as that may help it. */
    <T> T withRoom(Supplier<T> action) {
        long started = System.nanoTime();
        while (true) {
            long seen = departures.get();
            boolean lastTry = System.nanoTime() - started > MOST_WAIT_FOR_ROOM.toNanos();
            try {
                return action.get();
            } catch (NoRoomException e) {
                if (lastTry
                        || e.kind() != NoRoomException.Kind.MEMORY
                        || !CompletableFuture.supplyAsync(() -> freeSome(seen), loaders)
                                .join()) {
                    throw e;
                }
            }
        }
    }

    /** Runs a reservation of memory in the manner of {@link #withRoom}. */
    void reserve(Runnable reservation) {
        withRoom(() -> {
            reservation.run();
            return true;
        });
    }

    /** Gets back within the limits, which loads may pass. */
    void trim() {
        discardFlushed();
        trimFor(0);
        Predicate<Resident> hasFiles = resident -> resident.copy.fileBytes() > 0;
        AtomicLong excess = new AtomicLong(all().stream().filter(hasFiles).count() - MOST_WITH_FILES);
        if (excess.get() > 0) {
            evict(hasFiles, () -> excess.getAndDecrement() > 0);
        }
    }

    /** Unloads every set that is not being written, which is all of them once the batcher and the followers have stopped. */
    void unloadAll() {
        Futures.all(entered.values())
                .completeOnTimeout(null, MOST_WAIT_FOR_STEPS.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        discardFlushed();
        all().parallelStream().filter(Resident::tryClaim).forEach(this::unload);
        awaitLeaving();
        loaders.shutdown();
        disposer.shutdown();
    }

    /** What copies of other nodes' sets leave free, so that the sets that are owned here can grow. */
    private long headroom() {
        return store.budget().limit() / 10;
    }

    private void requireRoom(long bytes) {
        if (store.budget().used() + bytes > store.budget().limit() - headroom()) {
            throw new NoRoomException(NoRoomException.Kind.MEMORY, "the node has no memory to spare for another copy");
        }
    }

    private void trimFor(long bytes) {
        MemoryBudget budget = store.budget();
        if (budget.used() + bytes > budget.limit()) {
            evictDownTo(budget.limit() - bytes);
        }
    }

    /** Tells whether a set has left since the count was seen. Many writers may ask at once, and one departure serves all. */
    private boolean freeSome(long seen) {
        discardFlushed();
        awaitLeaving();
        if (departures.get() == seen) {
            evictDownTo(store.budget().used());
            awaitLeaving();
        }
        return departures.get() != seen;
    }

    /** Goes a little further, so that the sets need not be sorted for each one that is loaded. */
    private void evictDownTo(long target) {
        MemoryBudget budget = store.budget();
        evict(_ -> true, () -> budget.used() > target - budget.limit() / 32);
    }

    /** Unloads idle sets, least recently used first. With the database away they could not come back, so none goes. */
    private void evict(Predicate<Resident> eligible, BooleanSupplier more) {
        record Aged(Resident resident, long idleMillis) {}
        List<Aged> candidates = all().stream()
                .filter(eligible)
                .map(resident -> new Aged(resident, resident.idleMillis()))
                .sorted(Comparator.comparingLong(Aged::idleMillis).reversed())
                .toList();

        for (Aged candidate : candidates) {
            Resident resident = candidate.resident();
            if (store.isDatabaseAway() || !more.getAsBoolean()) {
                break;
            }
            long bytes = resident.copy.memoryBytes() + resident.copy.fileBytes();
            if (resident.idleMillis() >= bytes / BYTES_PER_IDLE_MILLISECOND
                    && resident.snapshots.get() == 0
                    && resident.tryClaim()) {
                unload(resident);
            }
        }
    }

    private void unload(Resident resident) {
        leaving.add(resident);
        try {
            if (authority.owns(resident)) {
                resident.copy.prepareToUnload();
            }
        } catch (RuntimeException e) {
            LOG.error("Set {} is unloaded without a checkpoint", resident.copy.id(), e);
        }
        resident.copy.close(isFlushed(resident)).join();
        forget(resident);
    }

    private void discardFlushed() {
        for (Resident resident : all()) {
            if (isFlushed(resident) && resident.tryClaim()) {
                discard(resident, true);
            }
        }
    }

    private void awaitLeaving() {
        List.copyOf(leaving).forEach(resident -> resident.gone.join());
    }

    private void forget(Resident resident) {
        withdraw(resident);
        departures.incrementAndGet();
        leaving.remove(resident);
        staged.remove(resident);
        resident.gone.complete(null);
    }

    private boolean isFlushed(Resident resident) {
        return flushed.covers(resident.key, resident.copy.id());
    }
}
