package dunlin.cluster.placement;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.Slots;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The slots that this node owns. It claims those whose shards are here in the database, many at a time, and releases one
 * when its shard has gone. Any thread may call.
 */
public final class SlotOwnership {
    /** In place of the term of a slot that is not held. */
    public static final long NONE = 0;

    private static final Logger LOG = LoggerFactory.getLogger(SlotOwnership.class);
    private static final long RETRY_MILLIS = 100;

    private final Slots table;
    private final long node;
    private final AtomicLongArray terms = new AtomicLongArray(SetKey.SLOTS);
    private final Map<Integer, Claim> claims = new ConcurrentHashMap<>();
    private final AtomicBoolean due = new AtomicBoolean();
    private final Executor thread;
    private volatile boolean closed;
    private volatile Runnable listener = () -> {};

    // These belong to that thread.
    private final Map<Integer, Object> shards = new HashMap<>();
    private long lastTerm;
    private boolean retrying;

    private record Claim(Object shard, CompletableFuture<Boolean> held) {}

    /** @param thread runs one task at a time */
    public SlotOwnership(Slots table, long node, Executor thread) {
        this.thread = thread;
        this.table = table;
        this.node = node;
    }

    /** Differs each time that the slot comes here. What was known of its sets in another term may be out of date. */
    public long term(int slot) {
        return terms.get(slot);
    }

    public boolean holds(int slot) {
        return terms.get(slot) != NONE;
    }

    public List<Integer> held() {
        return IntStream.range(0, SetKey.SLOTS).filter(this::holds).boxed().toList();
    }

    /** The listener runs, briefly, after a slot has gone. */
    public void onRelease(Runnable newListener) {
        listener = newListener;
    }

    /** Takes no more slots. Those that are held go with the node's row. */
    public void close() {
        closed = true;
    }

    /** Completes once the owner before has let go, or with false if the shard ends first. */
    CompletableFuture<Boolean> claim(int slot, Object shard) {
        if (holds(slot) || closed) {
            return CompletableFuture.completedFuture(!closed);
        }
        Claim claim = new Claim(shard, new CompletableFuture<>());
        Claim kept = claims.merge(slot, claim, (earlier, _) -> earlier.shard().equals(shard) ? earlier : claim);
        if (kept.equals(claim) && !due.getAndSet(true)) {
            thread.execute(this::attempt);
        }
        return kept.held();
    }

    void shardEnded(int slot, Object shard) {
        if (!closed) {
            thread.execute(() -> {
                Claim claim = claims.get(slot);
                if (claim != null && claim.shard().equals(shard) && claims.remove(slot, claim)) {
                    claim.held().complete(false);
                }
                if (shards.remove(slot, shard)) {
                    terms.set(slot, NONE);
                    release(slot);
                    listener.run();
                }
            });
        }
    }

    private void attempt() {
        due.set(false);
        Map<Integer, Claim> open = Map.copyOf(claims);
        if (closed || open.isEmpty()) {
            return;
        }
        try {
            open.forEach((slot, claim) -> shards.put(slot, claim.shard()));
            for (int slot : table.claim(open.keySet(), node)) {
                terms.compareAndSet(slot, NONE, ++lastTerm);
                Claim claim = requireNonNull(open.get(slot));
                claims.remove(slot, claim);
                claim.held().complete(true);
            }
        } catch (StorageException e) {
            LOG.debug("Could not claim slots", e);
        } finally {
            if (!claims.isEmpty() && !retrying) {
                retrying = true;
                later(() -> {
                    retrying = false;
                    attempt();
                });
            }
        }
    }

    private void later(Runnable task) {
        CompletableFuture.delayedExecutor(RETRY_MILLIS, TimeUnit.MILLISECONDS, thread)
                .execute(task);
    }

    private void release(int slot) {
        try {
            if (!closed && !shards.containsKey(slot)) {
                table.release(slot, node);
            }
        } catch (StorageException e) {
            later(() -> release(slot));
        }
    }
}
