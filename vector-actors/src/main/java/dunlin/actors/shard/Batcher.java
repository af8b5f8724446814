package dunlin.actors.shard;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Gathers each key's requests, across connections, while the batch before is in flight. Its entity, or the
 * forwarder if that is on another node, is only told that there is work and takes it from here. So a message
 * that Pekko drops loses nothing, and the order holds when a slot moves. Any thread may call.
 */
public final class Batcher {
    private static final long BATCH_BYTES = 2 << 20;

    private final Map<SetKey, Lane> lanes = new ConcurrentHashMap<>();
    private final AtomicLong waitingBytes = new AtomicLong();
    private final long mostWaitingBytes;
    private final Retry firstTry;
    private volatile Consumer<SetKey> wake = _ -> {};
    private volatile boolean closed;
    private volatile boolean abandoned;

    /** It exists while a key has requests or a batch in flight, and is changed only inside the map's compute. */
    private final class Lane {
        final Deque<Request> waiting = new ArrayDeque<>();
        boolean inFlight;

        /** Whether the last tick found it waiting to be taken already. */
        boolean stalled;

        /** How long it has had no node to turn to. */
        volatile Retry retry = firstTry;
    }

    public Batcher(long mostWaitingBytes, Retry firstTry) {
        this.firstTry = firstTry;
        this.mostWaitingBytes = mostWaitingBytes;
    }

    public void wakeWith(Consumer<SetKey> waker) {
        wake = waker;
    }

    public <R> CompletableFuture<R> submit(SetKey key, Write<R> write) {
        Call<R> call = new Call<>(write);
        submit(key, Request.of(List.of(call)));
        return call.result();
    }

    public void submit(SetKey key, Request request) {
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
     * doubtful request goes alone, since it must be looked up after all that came before it. One that was
     * recalled is sent back instead.
     */
    public List<Request> take(SetKey key, int mostElements) {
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
    public void done(SetKey key, List<Request> again) {
        Lane remaining = lanes.computeIfPresent(key, (_, lane) -> {
            putBack(lane, again);
            lane.retry = firstTry;
            return lane.waiting.isEmpty() ? null : lane;
        });
        if (remaining != null) {
            wake.accept(key);
        }
    }

    /**
     * Ends a batch that no node can take just now. It waits to be woken, until all that waits is refused as too late.
     *
     * @return how far its retries have got
     */
    public Retry hold(SetKey key, List<Request> requests) {
        List<Request> late = new ArrayList<>();
        Lane held = lanes.computeIfPresent(key, (_, lane) -> {
            putBack(lane, requests);
            lane.retry = lane.retry.failed();
            if (lane.retry.isExhausted()) {
                late.addAll(lane.waiting);
                lane.waiting.clear();
            }
            return lane.waiting.isEmpty() ? null : lane;
        });
        fail(late, Refusals.noOwner());
        return held == null ? firstTry : held.retry;
    }

    public void renewPatience(SetKey key) {
        lanes.computeIfPresent(key, (_, lane) -> {
            lane.retry = lane.retry.renewed();
            return lane;
        });
    }

    public void wake(SetKey key) {
        wake.accept(key);
    }

    public void wakeAll() {
        lanes.keySet().forEach(wake);
    }

    /** Has this node's entity compare its copy with the database, and take it over if it is a replica. */
    public void verify(SetKey key) {
        submit(key, Request.forThisNode(List.of()));
    }

    /** Wakes again the keys that seem to have missed their message, or were put on hold. */
    public void wakeStalled() {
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
    public boolean isBusy(SetKey key) {
        return lanes.containsKey(key);
    }

    public boolean isClosed() {
        return closed;
    }

    /** Refuses every request that no entity has taken. */
    public void failWaiting(Refusal refusal) {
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
    public void drain(Duration timeout) {
        closed = true;
        long started = System.nanoTime();
        while (!lanes.isEmpty() && System.nanoTime() - started < timeout.toNanos()) {
            LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
        }
        abandon();
    }

    /** Refuses all that is not in flight, and whatever comes back from a flight. */
    public void abandon() {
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
