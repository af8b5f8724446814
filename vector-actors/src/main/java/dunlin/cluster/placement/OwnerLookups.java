package dunlin.cluster.placement;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/**
 * The slots whose owners this node is looking for. The coordinator places one slot at a time, and its region asks again for
 * every one that it is waiting on. So only a few are asked for at once, or a burst would bury the coordinator's other work.
 * Any thread may call.
 */
final class OwnerLookups {
    private static final int AT_ONCE = 16;

    /** The coordinator answers in no order, so a slot that a client waits for may come after all of these. */
    private static final int UNHURRIED_AT_ONCE = 6;

    private static final Executor LATER = CompletableFuture.delayedExecutor(250, TimeUnit.MILLISECONDS, Runnable::run);

    /** After so many rounds a slot makes way, since its owner may be dead and the others' alive. */
    private static final int ROUNDS = 4;

    private static final Duration STANDSTILL = Duration.ofSeconds(5);

    private final Question ask;
    private final Map<Integer, CompletableFuture<Boolean>> waiters = new ConcurrentHashMap<>();
    private final SequencedSet<Integer> queued = new LinkedHashSet<>();
    private final SequencedSet<Integer> unhurried = new LinkedHashSet<>();
    private final Map<Integer, Object> asked = new HashMap<>();
    private long foundAt = System.nanoTime();

    /** Sends one question, which may be lost. */
    interface Question {
        /** If it is {@code early}, the node that is to have the slot may answer before the last owner has let go. */
        void send(int slot, boolean early);
    }

    OwnerLookups(Question ask) {
        this.ask = ask;
    }

    /** Completes once the slot is found, or with false when it is time to see whether it is still wanted. */
    CompletableFuture<Boolean> join(int slot) {
        CompletableFuture<Boolean> waiter = new CompletableFuture<>();
        CompletableFuture<Boolean> earlier = waiters.putIfAbsent(slot, waiter);
        if (earlier != null) {
            return earlier;
        }
        enqueue(slot);
        LATER.execute(() -> {
            waiters.remove(slot, waiter);
            waiter.complete(false);
        });
        return waiter;
    }

    synchronized boolean isBusy() {
        return !asked.isEmpty();
    }

    Set<Integer> awaited() {
        return Set.copyOf(waiters.keySet());
    }

    /** Asks for a slot once none that a client waits for is ahead of it. */
    synchronized void addUnhurried(int slot) {
        if (!asked.containsKey(slot)) {
            unhurried.add(slot);
            askMore();
        }
    }

    /** Whether a slot has not been asked for only because others are being found first. */
    synchronized boolean isInLine(int slot) {
        return queued.contains(slot) && System.nanoTime() - foundAt < STANDSTILL.toNanos();
    }

    void found(int slot) {
        synchronized (this) {
            foundAt = System.nanoTime();
            unhurried.remove(slot);
            queued.remove(slot);
            asked.remove(slot);
            askMore();
        }
        CompletableFuture<Boolean> waiter = waiters.remove(slot);
        if (waiter != null) {
            waiter.complete(true);
        }
    }

    private synchronized void enqueue(int slot) {
        if (!asked.containsKey(slot)) {
            queued.add(slot);
            askMore();
        }
    }

    private void askMore() {
        while (queued.isEmpty() ? asked.size() < UNHURRIED_AT_ONCE && !unhurried.isEmpty() : asked.size() < AT_ONCE) {
            int slot = (queued.isEmpty() ? unhurried : queued).removeFirst();
            unhurried.remove(slot);
            Object turn = new Object();
            asked.put(slot, turn);
            repeat(slot, turn, ROUNDS);
        }
    }

    private synchronized void repeat(int slot, Object turn, int roundsLeft) {
        if (!turn.equals(asked.get(slot))) {
            return;
        }
        if (roundsLeft > 0) {
            ask.send(slot, !waiters.containsKey(slot));
            LATER.execute(() -> repeat(slot, turn, roundsLeft - 1));
        } else {
            asked.remove(slot);
            if (waiters.containsKey(slot)) {
                queued.add(slot);
            }
            askMore();
        }
    }
}
