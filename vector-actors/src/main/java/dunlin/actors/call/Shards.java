package dunlin.actors.call;

import dunlin.persistence.SetKey;
import dunlin.service.Misrouted;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Reads and writes any shard, on this node or another. A shard is what one entity owns: a plain set, a partition, or the
 * head of a partitioned set. Calls wait out a change of owner, and a write applies once. A call that is not for its shard
 * fails as {@link Misrouted}. Any thread may call, and no method blocks.
 */
public interface Shards {
    /** A read of one shard. */
    record Lookup(SetKey shard, Call<?> call) {}

    /** The owner answers, or with {@code anyCopy} perhaps a replica. */
    void read(SetKey shard, Call<?> call, boolean anyCopy);

    /** Runs the reads at the same time, with one message to each node. */
    void readAll(List<Lookup> lookups, boolean anyCopy);

    /** Queues calls as one transaction, behind all that this node has queued for the shard before. */
    void write(SetKey shard, List<Call<?>> calls);

    default <R> CompletableFuture<R> write(SetKey shard, Write<R> write) {
        Call<R> call = new Call<>(write);
        write(shard, List.of(call));
        return call.result();
    }
}
