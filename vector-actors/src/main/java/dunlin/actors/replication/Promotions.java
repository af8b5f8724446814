package dunlin.actors.replication;

import dunlin.persistence.ShardKey;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/**
 * Makes this node the owner of the copies whose slots have come here, without waiting for a client. A lost node may leave
 * thousands, so they go a few at a time, and a set that a client asks for waits behind no more than those. Any thread may call.
 */
final class Promotions {
    private static final int AT_ONCE = 2;

    private final Function<ShardKey, CompletableFuture<?>> promote;
    private final Executor thread;
    private final SequencedSet<ShardKey> waiting = new LinkedHashSet<>();
    private final Set<ShardKey> running = new HashSet<>();

    /** @param promote need not succeed, since a copy that is still a replica is added again */
    Promotions(Function<ShardKey, CompletableFuture<?>> promote, Executor thread) {
        this.promote = promote;
        this.thread = thread;
    }

    synchronized void add(ShardKey key) {
        if (!running.contains(key) && waiting.add(key)) {
            startMore();
        }
    }

    /** Forgets those that have not started. */
    synchronized void clear() {
        waiting.clear();
    }

    private void startMore() {
        while (running.size() < AT_ONCE && !waiting.isEmpty()) {
            ShardKey key = waiting.removeFirst();
            running.add(key);
            var _ = CompletableFuture.completedFuture(key)
                    .thenComposeAsync(promote::apply, thread)
                    .whenCompleteAsync((_, _) -> ended(key), thread);
        }
    }

    private synchronized void ended(ShardKey key) {
        running.remove(key);
        startMore();
    }
}
