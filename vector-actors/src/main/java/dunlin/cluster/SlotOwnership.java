package dunlin.cluster;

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
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The slots that this node owns. It claims one in the database when its shard is here, and releases it when the shard
 * has gone. Any thread may call.
 */
public final class SlotOwnership {
    /** In place of the term of a slot that is not held. */
    public static final long NONE = 0;

    private static final Logger LOG = LoggerFactory.getLogger(SlotOwnership.class);
    private static final long RETRY_MILLIS = 500;

    private final Slots table;
    private final long node;
    private final AtomicLongArray terms = new AtomicLongArray(SetKey.SLOTS);
    private final Map<Integer, CompletableFuture<Boolean>> claims = new ConcurrentHashMap<>();
    private final Executor thread;
    private volatile boolean closed;
    private volatile Runnable listener = () -> {};

    // These two belong to that thread.
    private final Map<Integer, Object> shards = new HashMap<>();
    private long lastTerm;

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

    /** Makes one attempt, which fails while the owner before has not let go. */
    CompletableFuture<Boolean> claim(int slot, Object shard) {
        if (holds(slot) || closed) {
            return CompletableFuture.completedFuture(!closed);
        }
        return claims.computeIfAbsent(slot, _ -> CompletableFuture.supplyAsync(() -> attempt(slot, shard), thread));
    }

    void shardEnded(int slot, Object shard) {
        if (!closed) {
            thread.execute(() -> {
                if (shards.remove(slot, shard)) {
                    terms.set(slot, NONE);
                    release(slot);
                    listener.run();
                }
            });
        }
    }

    private boolean attempt(int slot, Object shard) {
        claims.remove(slot);
        shards.put(slot, shard);
        try {
            if (!closed && !holds(slot) && table.claim(slot, node)) {
                terms.set(slot, ++lastTerm);
            }
        } catch (StorageException e) {
            LOG.debug("Could not claim slot {}", slot, e);
        }
        return holds(slot);
    }

    private void release(int slot) {
        try {
            if (!closed && !shards.containsKey(slot)) {
                table.release(slot, node);
            }
        } catch (StorageException e) {
            CompletableFuture.delayedExecutor(RETRY_MILLIS, TimeUnit.MILLISECONDS, thread)
                    .execute(() -> release(slot));
        }
    }
}
