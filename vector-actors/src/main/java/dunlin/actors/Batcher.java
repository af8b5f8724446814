package dunlin.actors;

import dunlin.persistence.SetKey;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Gathers each key's requests, across connections, while its entity commits the batch before. The entity is only told
 * that there is work and takes it from here, so a message that Pekko drops loses nothing. Any thread may call.
 */
final class Batcher {
    private static final long BATCH_BYTES = 2 << 20;

    private final Map<SetKey, Lane> lanes = new ConcurrentHashMap<>();
    private final AtomicLong waitingBytes = new AtomicLong();
    private final long mostWaitingBytes;
    private volatile Consumer<SetKey> wake = _ -> {};
    private volatile boolean closed;

    /** It exists while a key has requests or a batch in flight, and is changed only inside the map's compute. */
    private static final class Lane {
        final Deque<Request> waiting = new ArrayDeque<>();
        boolean inFlight;

        /** Whether the last tick found it waiting for its entity already. */
        boolean stalled;
    }

    Batcher(long mostWaitingBytes) {
        this.mostWaitingBytes = mostWaitingBytes;
    }

    void wakeWith(Consumer<SetKey> waker) {
        wake = waker;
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

    /** The next batch, if any, which must be {@link #done}. A drop ends one, so that its memory is free for the next. */
    List<Request> take(SetKey key, int mostElements) {
        List<Request> batch = new ArrayList<>();
        lanes.computeIfPresent(key, (_, lane) -> {
            if (lane.inFlight) {
                return lane;
            }
            int elements = 0;
            long bytes = 0;
            while (!lane.waiting.isEmpty() && elements < mostElements && bytes < BATCH_BYTES) {
                Request request = lane.waiting.remove();
                batch.add(request);
                elements += request.elements();
                bytes += request.bytes();
                if (request.drops()) {
                    break;
                }
            }
            waitingBytes.addAndGet(-bytes);
            lane.inFlight = true;
            lane.stalled = false;
            return batch.isEmpty() ? null : lane;
        });
        return batch;
    }

    /** Ends a batch. The requests given are to run again, before any other. */
    void done(SetKey key, List<Request> again) {
        Lane remaining = lanes.computeIfPresent(key, (_, lane) -> {
            for (Request request : again.reversed()) {
                lane.waiting.addFirst(request);
                waitingBytes.addAndGet(request.bytes());
            }
            lane.inFlight = false;
            return lane.waiting.isEmpty() ? null : lane;
        });
        if (remaining != null) {
            wake.accept(key);
        }
    }

    /** Wakes again the entities that seem to have missed their message. */
    void wakeStalled() {
        for (SetKey key : lanes.keySet()) {
            lanes.computeIfPresent(key, (_, lane) -> {
                if (lane.stalled) {
                    wake.accept(key);
                }
                lane.stalled = !lane.inFlight;
                return lane;
            });
        }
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
        for (Request request : failed) {
            waitingBytes.addAndGet(-request.bytes());
            request.fail(refusal);
        }
    }

    /** Refuses new requests, and gives those that are here some time to finish. */
    void drain(Duration timeout) {
        closed = true;
        long started = System.nanoTime();
        while (!lanes.isEmpty() && System.nanoTime() - started < timeout.toNanos()) {
            LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
        }
        failWaiting(Refusals.stopping());
    }
}
