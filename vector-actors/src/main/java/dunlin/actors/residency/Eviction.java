package dunlin.actors.residency;

import static java.util.concurrent.CompletableFuture.supplyAsync;

import dunlin.diskann.Change;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.database.Database;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Keeps the copies within the memory budget, by unloading those that are idle. Any thread may call. */
public record Eviction(MemoryBudget budget, Database database, Residents residents, Executor loaders) {
    /** A set is idle once it was unused for about as long as loading it again would take. */
    private static final long BYTES_PER_IDLE_MILLISECOND = 200_000;

    /** Each has one or two mappings, of the 65,530 that Linux allows by default. */
    private static final int MOST_WITH_FILES = 10_000;

    /** Other sets may come back as fast as they are unloaded. */
    private static final Duration MOST_WAIT_FOR_ROOM = Duration.ofSeconds(30);

    private static final Duration IN_USE_FOR = Duration.ofMinutes(1);

    /** The bytes of RAM that could be had for arriving sets, without unloading any that is in use. */
    public long room() {
        long inUse = residents.all().stream()
                .filter(resident -> resident.idleMillis() < IN_USE_FOR.toMillis())
                .mapToLong(resident -> resident.copy.memoryBytes())
                .sum();
        return Math.max(0, budget.limit() - headroom() - inUse);
    }

    /** Runs an action that takes memory, and unloads idle sets for as long as that may help it. */
    public <T> T withRoom(Supplier<T> action) {
        long started = System.nanoTime();
        while (true) {
            long seen = residents.departures();
            boolean lastTry = System.nanoTime() - started > MOST_WAIT_FOR_ROOM.toNanos();
            try {
                return action.get();
            } catch (NoRoomException e) {
                boolean hopeless = lastTry || e.kind() != NoRoomException.Kind.MEMORY;
                if (hopeless || !supplyAsync(() -> freeSome(seen), loaders).join()) {
                    throw e;
                }
            }
        }
    }

    /** Makes room for changes to a copy, in the manner of {@link #withRoom}. */
    public void reserve(SetCopy copy, List<Change> changes) {
        withRoom(() -> {
            copy.reserve(changes);
            return true;
        });
    }

    /** Gets back within the limits, which loads may pass. */
    public void trim() {
        residents.discardFlushed();
        trimFor(0);
        Predicate<Resident> hasFiles = resident -> resident.copy.fileBytes() > 0;
        AtomicLong excess =
                new AtomicLong(residents.all().stream().filter(hasFiles).count() - MOST_WITH_FILES);
        if (excess.get() > 0) {
            evict(hasFiles, () -> excess.getAndDecrement() > 0);
        }
    }

    /** Makes room for a copy that is about to be loaded, if idle ones can. A load may pass the budget. */
    void trimFor(long bytes) {
        if (budget.used() + bytes > budget.limit()) {
            evictDownTo(budget.limit() - bytes);
        }
    }

    /** Makes room for a copy of another node's set, or throws. */
    void makeSpareRoom(long bytes) {
        trimFor(bytes + headroom());
        requireSpareRoom(bytes);
    }

    void requireSpareRoom(long bytes) {
        if (budget.used() + bytes > budget.limit() - headroom()) {
            throw new NoRoomException(NoRoomException.Kind.MEMORY, "the node has no memory to spare for another copy");
        }
    }

    /** What copies of other nodes' sets leave free, so that the sets that are owned here can grow. */
    private long headroom() {
        return budget.limit() / 10;
    }

    /** Tells whether a set has left since the count was seen. Many writers may ask at once, and one departure serves all. */
    private boolean freeSome(long seen) {
        residents.discardFlushed();
        residents.awaitLeaving();
        if (residents.departures() == seen) {
            evictDownTo(budget.used());
            residents.awaitLeaving();
        }
        return residents.departures() != seen;
    }

    /** Goes a little further, so that the sets need not be sorted for each one that is loaded. */
    private void evictDownTo(long target) {
        evict(_ -> true, () -> budget.used() > target - budget.limit() / 32);
    }

    /** Unloads idle sets, least recently used first. With the database away they could not come back, so none goes. */
    private void evict(Predicate<Resident> eligible, BooleanSupplier more) {
        record Aged(Resident resident, long idleMillis) {}
        var aged = residents.all().stream().filter(eligible).map(resident -> new Aged(resident, resident.idleMillis()));
        for (Aged candidate :
                aged.sorted(Comparator.comparingLong(Aged::idleMillis)).toList().reversed()) {
            Resident resident = candidate.resident();
            if (database.isAway() || !more.getAsBoolean()) {
                break;
            }
            long bytes = resident.copy.memoryBytes() + resident.copy.fileBytes();
            if (resident.idleMillis() >= bytes / BYTES_PER_IDLE_MILLISECOND && resident.backups.get() == 0) {
                residents.tryUnload(resident);
            }
        }
    }
}
