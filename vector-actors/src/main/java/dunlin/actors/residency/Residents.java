package dunlin.actors.residency;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Clock;
import dunlin.cluster.FlushMarks;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.Pace;
import dunlin.persistence.copy.SetCopy;
import dunlin.service.Futures;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The table of the copies that are in memory, and the claims on their keys. Any thread may call. */
public final class Residents {
    private static final Logger LOG = LoggerFactory.getLogger(Residents.class);
    private static final Duration MOST_WAIT_FOR_CLAIMS = Duration.ofSeconds(10);

    private final FlushMarks flushed;
    private final Authority authority;
    private final Clock clock;
    private final Map<ShardKey, Resident> residents = new ConcurrentHashMap<>();

    /**
     * For each set's id, the key under which its copy is in memory, or is being loaded or freed. A set gets another key when
     * it is renamed or stops being staged, and two copies of it would share their files.
     */
    private final Map<Long, ShardKey> homes = new ConcurrentHashMap<>();

    private final Set<Resident> leaving = ConcurrentHashMap.newKeySet();
    private final AtomicLong departures = new AtomicLong();
    private final Executor disposer;

    /** Each completes when the claim on its key is closed. */
    private final Map<ShardKey, CompletableFuture<Void>> claimed = new ConcurrentHashMap<>();

    public Residents(FlushMarks flushed, Authority authority, Clock clock, Executor disposer) {
        this.disposer = disposer;
        this.flushed = flushed;
        this.authority = authority;
        this.clock = clock;
        flushed.onRise(() -> disposer.execute(this::discardFlushed));
    }

    public Collection<Resident> all() {
        return residents.values();
    }

    /** The copy to read a set from, if it is in memory. */
    @Nullable
    public Resident find(ShardKey key) {
        Resident resident = residents.get(key);
        return resident == null || isFlushed(resident) ? null : resident;
    }

    /** The most elements for the next batch of a shard. */
    public int pace(ShardKey key) {
        Resident resident = residents.get(key);
        return resident == null ? Pace.FULL : resident.copy.pace();
    }

    /** Waits for the claim before it. */
    public Claim claim(ShardKey key) {
        CompletableFuture<Void> mine = new CompletableFuture<>();
        for (CompletableFuture<Void> other; (other = claimed.putIfAbsent(key, mine)) != null; ) {
            other.join();
        }
        return claimed(key);
    }

    /** Unloads a copy, unless it is claimed. One whose database was flushed is only freed. */
    void tryUnload(Resident resident) {
        if (claimed.putIfAbsent(resident.key, new CompletableFuture<>()) == null) {
            try (Claim claim = claimed(resident.key)) {
                if (resident.equals(claim.resident())) {
                    claim.unload();
                }
            }
        }
    }

    /** Unloads every copy that is not claimed, which is all of them once the inbox and the followers have stopped. */
    public void unloadAll() {
        Futures.all(claimed.values())
                .completeOnTimeout(null, MOST_WAIT_FOR_CLAIMS.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        all().parallelStream().forEach(this::tryUnload);
        awaitLeaving();
    }

    void unlock(ShardKey key) {
        requireNonNull(claimed.remove(key)).complete(null);
    }

    Resident publish(ShardKey key, SetCopy copy) {
        Resident resident = new Resident(key, copy, authority, clock);
        homes.put(copy.id(), key);
        residents.put(key, resident);
        return resident;
    }

    void hide(Resident resident) {
        residents.remove(resident.key, resident);
    }

    /** Frees a claimed copy, in the background and with no checkpoint. */
    CompletableFuture<Void> discard(Resident resident, boolean deleted) {
        leaving.add(resident);
        hide(resident);
        var _ = CompletableFuture.completedFuture(resident.copy)
                .thenComposeAsync(copy -> copy.close(deleted), disposer)
                .whenComplete((_, failure) -> {
                    depart(resident);
                    if (failure != null) {
                        LOG.error("The memory of set {} could not be freed", resident.setId(), failure);
                    }
                });
        return resident.gone;
    }

    /** Frees a claimed copy, after a checkpoint if it is the owner's. */
    void unload(Resident resident) {
        leaving.add(resident);
        try {
            if (resident.isOwned()) {
                resident.copy.prepareToUnload();
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("Set {} is unloaded without a checkpoint", resident.setId(), e);
        }
        try {
            resident.copy.close(isFlushed(resident)).join();
        } finally {
            depart(resident);
        }
    }

    void discardFlushed() {
        all().stream().filter(this::isFlushed).forEach(this::tryUnload);
    }

    /** Makes a key the home of a set, unless the set has one. It then gives that, once no copy is being freed there. */
    Optional<ShardKey> settle(long setId, ShardKey key) {
        List.copyOf(leaving).stream()
                .filter(resident -> resident.setId() == setId)
                .forEach(resident -> resident.gone.join());
        return Optional.ofNullable(homes.putIfAbsent(setId, key));
    }

    /** Undoes {@link #settle}, where no copy was published. */
    void vacate(long setId, ShardKey key) {
        homes.remove(setId, key);
    }

    /** How many copies have left memory so far. */
    long departures() {
        return departures.get();
    }

    void awaitLeaving() {
        List.copyOf(leaving).forEach(resident -> resident.gone.join());
    }

    void forget(Resident resident) {
        hide(resident);
        vacate(resident.setId(), resident.key);
        leaving.remove(resident);
        resident.gone.complete(null);
    }

    private Claim claimed(ShardKey key) {
        try {
            Resident resident = residents.get(key);
            Claim claim = new Claim(this, key, resident);
            if (resident != null && isFlushed(resident)) {
                var _ = claim.discard(true);
            }
            return claim;
        } catch (RuntimeException | Error e) {
            // Nobody has the claim, so nobody else would close it.
            unlock(key);
            throw e;
        }
    }

    private void depart(Resident resident) {
        departures.incrementAndGet();
        forget(resident);
    }

    private boolean isFlushed(Resident resident) {
        return flushed.covers(resident.key.set(), resident.setId());
    }
}
