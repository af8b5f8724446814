package dunlin.load;

import dunlin.service.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * The heap that requests and replies may hold together, whether they come by RESP, by HTTP or from another node. Each
 * takes its share through a {@link Reservation}. Any thread may call.
 */
public final class HeapBudget {
    /** A reservation up to this size may use the last eighth of the budget, so large ones cannot shut it out. */
    static final long SMALL_BYTES = 2 << 20;

    private static final int MOST_WAITERS = 1024;

    private final long limit;
    private final Duration mostLag;
    private final AtomicLong used = new AtomicLong();
    private final LongAdder refusals = new LongAdder();
    private final LongAdder evictions = new LongAdder();

    /** The reservations that are large, or that wait for their clients. */
    private final Set<Reservation> watched = ConcurrentHashMap.newKeySet();

    /** The lowest use of the budget that a refused request needed, since the last {@link #relieve}. */
    private final AtomicLong refusedAbove = new AtomicLong(Long.MAX_VALUE);

    /** The oldest first. */
    private final List<Waiter> waiters = new ArrayList<>();

    /** The highest use of the budget at which some waiter fits; negative if nothing waits. */
    private volatile long wakeAt = -1;

    private record Waiter(Reservation reservation, long bytes, CompletableFuture<Void> granted) {}

    /** @param mostLag how long a client may keep a reservation waiting, before it has to give way to others */
    public HeapBudget(long limit, Duration mostLag) {
        this.limit = limit;
        this.mostLag = mostLag;
    }

    /** An empty reservation for a client, whose requests must be answered in the order of their reservations. */
    public Reservation open(long client) {
        return new Reservation(this, client);
    }

    public long limit() {
        return limit;
    }

    public long used() {
        return used.get();
    }

    /** The requests that wait for room. */
    public synchronized int waiting() {
        return waiters.size();
    }

    /** The requests that were refused for lack of room, since the node started. */
    public long refusals() {
        return refusals.sum();
    }

    /** The clients that were dropped for holding room that others needed, since the node started. */
    public long evictions() {
        return evictions.sum();
    }

    /** Whether whoever can slow a client down should, so that nothing need be refused. */
    public boolean isCrowded() {
        return used.get() > limit / 2;
    }

    /**
     * To be run periodically. If requests lack room, it drops the clients that have been too slow to send a request or
     * to read a reply, the largest first, and no more of them than it takes.
     */
    void relieve() {
        admit(true);
        long target = Math.min(refusedAbove.getAndSet(Long.MAX_VALUE), wakeAt < 0 ? Long.MAX_VALUE : wakeAt);
        long excess = used.get() - target;
        record Laggard(Reservation reservation, long bytes) {}
        List<Laggard> laggards = watched.stream()
                .filter(reservation -> excess > 0 && reservation.hasLaggedFor(mostLag))
                .map(reservation -> new Laggard(reservation, reservation.bytes()))
                .sorted(Comparator.comparingLong(Laggard::bytes).reversed())
                .toList();
        if (laggards.stream().mapToLong(Laggard::bytes).sum() < Math.min(excess, SMALL_BYTES)) {
            return;
        }
        long freed = 0;
        for (int i = 0; i < laggards.size() && freed < excess; i++) {
            freed += laggards.get(i).bytes();
            evictions.increment();
            laggards.get(i).reservation().evict();
        }
    }

    /** Takes bytes for a reservation that holds {@code held}, if they fit. */
    boolean tryTake(long held, long bytes) {
        long most = mostUseFor(held, bytes);
        return used.getAndUpdate(before -> before <= most ? before + bytes : before) <= most;
    }

    void take(long bytes) {
        used.addAndGet(bytes);
    }

    /** The caller must not hold the monitor of a reservation. */
    void giveBack(long bytes) {
        if (used.addAndGet(-bytes) <= wakeAt) {
            admit(false);
        }
    }

    void watch(Reservation reservation) {
        watched.add(reservation);
    }

    void forget(Reservation reservation) {
        watched.remove(reservation);
    }

    /** Counts a refusal of more bytes to a reservation that holds {@code held}, and says why. */
    Refusal refuse(long held, long bytes) {
        refusals.increment();
        if (!couldFit(held, bytes)) {
            String reason =
                    "the request needs at least %d MiB of the node's heap, and one may have %d MiB; ask for less at once, or raise the heap";
            return new Refusal(
                    Refusal.Kind.TOO_LARGE,
                    null,
                    reason.formatted(Math.ceilDiv(held + bytes, 1 << 20), mostForOne() >> 20));
        }
        refusedAbove.accumulateAndGet(mostUseFor(held, bytes), Math::min);
        return new Refusal(
                Refusal.Kind.UNAVAILABLE, null, "the node's heap is taken by other requests just now; try again");
    }

    CompletableFuture<Void> whenTaken(Reservation reservation, long bytes) {
        Waiter waiter = new Waiter(reservation, bytes, new CompletableFuture<>());
        synchronized (this) {
            if (waiters.size() >= MOST_WAITERS || !couldFit(reservation.bytes(), bytes)) {
                return CompletableFuture.failedFuture(refuse(reservation.bytes(), bytes));
            }
            waiters.add(waiter);
            // Before the first try, so that bytes which come back after that try are noticed.
            wakeAt = Math.max(wakeAt, mostUseFor(reservation.bytes(), bytes));
        }
        admit(true);
        return waiter.granted();
    }

    /** Gives each waiter that fits its bytes, the oldest first, and lets go of those that were closed. */
    void admit(boolean breakDeadlocks) {
        List<Runnable> answers = new ArrayList<>();
        synchronized (this) {
            waiters.removeIf(waiter -> {
                if (waiter.reservation().isClosed()) {
                    return answers.add(() -> waiter.granted().completeExceptionally(RequestScope.ABANDONED));
                }
                return waiter.reservation().tryAdd(waiter.bytes())
                        && answers.add(() -> waiter.granted().complete(null));
            });
            Waiter victim = breakDeadlocks ? deadlocked() : null;
            if (victim != null) {
                waiters.remove(victim);
                Refusal refusal = refuse(victim.reservation().bytes(), victim.bytes());
                answers.add(() -> victim.granted().completeExceptionally(refusal));
            }
            wakeAt = waiters.stream()
                    .mapToLong(waiter -> mostUseFor(waiter.reservation().bytes(), waiter.bytes()))
                    .max()
                    .orElse(-1);
        }
        answers.forEach(Runnable::run);
    }

    /**
     * A waiter does not let go of what it holds, nor do the later requests of its client, whose replies follow its own.
     * If that alone leaves room for no waiter, one of them has to be refused: the youngest that holds something up.
     */
    private @Nullable Waiter deadlocked() {
        Map<Long, Long> waitingSince = new HashMap<>();
        waiters.forEach(waiter -> waitingSince.merge(
                waiter.reservation().client(), waiter.reservation().opened(), Math::min));
        long stuck = 0;
        Set<Long> holders = new HashSet<>();
        for (Reservation reservation : waiters.isEmpty() ? Set.<Reservation>of() : watched) {
            if (reservation.opened() >= waitingSince.getOrDefault(reservation.client(), Long.MAX_VALUE)) {
                stuck += reservation.bytes();
                holders.add(reservation.client());
            }
        }
        Waiter victim = null;
        for (Waiter waiter : waiters) {
            if (stuck <= mostUseFor(waiter.reservation().bytes(), waiter.bytes())) {
                return null;
            }
            victim = holders.contains(waiter.reservation().client()) ? waiter : victim;
        }
        return victim;
    }

    private boolean couldFit(long held, long bytes) {
        return held <= mostUseFor(held, bytes);
    }

    /** The most that may be in use, for a reservation that holds {@code held} to get more bytes; -1 if it never may. */
    private long mostUseFor(long held, long bytes) {
        if (held + bytes <= SMALL_BYTES) {
            return limit - bytes;
        }
        return held + bytes <= mostForOne() ? limit - limit / 8 - bytes : -1;
    }

    /** Less than large ones may have together, or its own connection's buffers could get one told to try again for ever. */
    private long mostForOne() {
        return limit * 4 / 5;
    }
}
