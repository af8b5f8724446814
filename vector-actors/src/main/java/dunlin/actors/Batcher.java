package dunlin.actors;

import dunlin.cluster.Timings;
import dunlin.persistence.SetKey;
import dunlin.service.Misrouted;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Gathers each key's requests, across connections, while the batch before is in flight. Its entity, or the
 * {@link Forwarder} if that is on another node, is only told that there is work and takes it from here. So a message
 * that Pekko drops loses nothing, and the order holds when a slot moves. Any thread may call.
 */
final class Batcher {
    private static final long BATCH_BYTES = 2 << 20;

    private final Map<SetKey, Lane> lanes = new ConcurrentHashMap<>();
    private final AtomicLong waitingBytes = new AtomicLong();
    private final long mostWaitingBytes;
    private volatile Consumer<SetKey> wake = _ -> {};
    private volatile boolean closed;
    private volatile boolean abandoned;

    /** It exists while a key has requests or a batch in flight, and is changed only inside the map's compute. */
    private static final class Lane {
        final Deque<Request> waiting = new ArrayDeque<>();
        boolean inFlight;

        /** Whether the last tick found it waiting to be taken already. */
        boolean stalled;

        /** Since when it has had no node to turn to, if it has none. */
        OptionalLong heldSince = OptionalLong.empty();
    }

    Batcher(long mostWaitingBytes) {
        this.mostWaitingBytes = mostWaitingBytes;
    }

    void wakeWith(Consumer<SetKey> waker) {
        wake = waker;
    }

    <R> CompletableFuture<R> submit(SetKey key, Write<R> write) {
        Call<R> call = new Call<>(write);
        submit(key, Request.of(List.of(call)));
        return call.result();
    }

    void submit(SetKey key, Request request) {
        if (closed) {
            request.fail(Refusals.stopping());
        } else if (request.needsRoom() && waitingBytes.get() > mostWaitingBytes) {
            request.fail(new Refusal(Refusal.Kind.UNAVAILABLE, null, "too many writes are waiting; try again"));
        } else {
            waitingBytes.addAndGet(request.bytes());
            boolean[] opened = {false};
            lanes.compute(key, (_, existing) -> {
                opened[0] = existing == null;
                Lane lane = existing == null ? new Lane() : existing;
                lane.waiting.add(request);
                return lane;
            });
            if (opened[0]) {
                wake.accept(key);
            }
        }
    }

    /**
     * The next batch, if any, which must be {@link #done}. A drop ends one, so that its memory is free for the next. A
     * doubtful request goes alone, since it must be looked up after all that came before it. One whose {@link Convoy} was
     * recalled is sent back instead.
     */
    List<Request> take(SetKey key, int mostElements) {
        List<Request> batch = new ArrayList<>();
        List<Runnable> recalls = new ArrayList<>();
        lanes.computeIfPresent(key, (_, lane) -> {
            if (lane.inFlight) {
                return lane;
            }
            int elements = 0;
            long bytes = 0;
            while (!lane.waiting.isEmpty() && elements < mostElements && bytes < BATCH_BYTES) {
                if (lane.waiting.element().doubtful() && !batch.isEmpty()) {
                    break;
                }
                Request request = lane.waiting.remove();
                Misrouted cause = request.recalled();
                if (cause != null) {
                    recalls.add(() -> recall(request, cause));
                    continue;
                }
                batch.add(request);
                elements += request.elements();
                bytes += request.bytes();
                if (request.drops() || request.doubtful()) {
                    break;
                }
            }
            waitingBytes.addAndGet(-bytes);
            lane.inFlight = true;
            lane.stalled = false;
            return batch.isEmpty() ? null : lane;
        });
        recalls.forEach(Runnable::run);
        if (abandoned && !batch.isEmpty()) {
            batch.forEach(request -> request.fail(Refusals.stopping()));
            done(key, List.of());
            return List.of();
        }
        return batch;
    }

    /** Ends a batch. The requests given are to run again, before any other. The rest must have their replies by now. */
    void done(SetKey key, List<Request> again) {
        Lane remaining = lanes.computeIfPresent(key, (_, lane) -> {
            putBack(lane, again);
            lane.heldSince = OptionalLong.empty();
            return lane.waiting.isEmpty() ? null : lane;
        });
        if (remaining != null) {
            wake.accept(key);
        }
    }

    /** Ends a batch that no node can take just now. It waits to be woken, until all that waits is refused as too late. */
    void hold(SetKey key, List<Request> requests) {
        List<Request> late = new ArrayList<>();
        lanes.computeIfPresent(key, (_, lane) -> {
            putBack(lane, requests);
            long since = lane.heldSince.orElseGet(System::nanoTime);
            lane.heldSince = OptionalLong.of(since);
            if (System.nanoTime() - since > Timings.PATIENCE.toNanos()) {
                late.addAll(lane.waiting);
                lane.waiting.clear();
            }
            return lane.waiting.isEmpty() ? null : lane;
        });
        fail(late, Refusals.noOwner());
    }

    void renewPatience(SetKey key) {
        lanes.computeIfPresent(key, (_, lane) -> {
            lane.heldSince = OptionalLong.empty();
            return lane;
        });
    }

    void wake(SetKey key) {
        wake.accept(key);
    }

    void wakeAll() {
        lanes.keySet().forEach(wake);
    }

    /** Wakes again the keys that seem to have missed their message, or were put on hold. */
    void wakeStalled() {
        List<SetKey> stalled = new ArrayList<>();
        for (SetKey key : lanes.keySet()) {
            lanes.computeIfPresent(key, (_, lane) -> {
                if (lane.stalled) {
                    stalled.add(key);
                }
                lane.stalled = !lane.inFlight;
                return lane;
            });
        }
        stalled.forEach(wake);
    }

    /** Whether a request for the key is waiting or in flight. */
    boolean isBusy(SetKey key) {
        return lanes.containsKey(key);
    }

    boolean isClosed() {
        return closed;
    }

    /** Refuses every request that no entity has taken. */
    void failWaiting(Refusal refusal) {
        List<Request> failed = new ArrayList<>();
        for (SetKey key : lanes.keySet()) {
            lanes.computeIfPresent(key, (_, lane) -> {
                failed.addAll(lane.waiting);
                lane.waiting.clear();
                return lane.inFlight ? lane : null;
            });
        }
        fail(failed, refusal);
    }

    /** Refuses new requests, and gives those that are here some time to finish. */
    void drain(Duration timeout) {
        closed = true;
        long started = System.nanoTime();
        while (!lanes.isEmpty() && System.nanoTime() - started < timeout.toNanos()) {
            LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
        }
        abandon();
    }

    /** Refuses all that is not in flight, and whatever comes back from a flight. */
    void abandon() {
        closed = true;
        abandoned = true;
        failWaiting(Refusals.stopping());
    }

    private void putBack(Lane lane, List<Request> requests) {
        for (Request request : requests.reversed()) {
            lane.waiting.addFirst(request);
            waitingBytes.addAndGet(request.bytes());
        }
        lane.inFlight = false;
    }

    private void recall(Request request, Misrouted cause) {
        waitingBytes.addAndGet(-request.bytes());
        request.calls().forEach(call -> call.result().completeExceptionally(cause));
    }

    private void fail(List<Request> waiting, Refusal refusal) {
        for (Request request : waiting) {
            waitingBytes.addAndGet(-request.bytes());
            request.fail(refusal);
        }
    }
}
