package dunlin.actors.call;

import dunlin.load.Capacity;
import dunlin.load.RequestScope;
import dunlin.persistence.ShardKey;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Reads and writes any shard, on this node or another. Calls wait out a change of owner, and a write applies once. A call
 * that was sent under an old descriptor fails as {@link Misrouted}. Any thread may call, and no method blocks.
 */
public interface Shards {
    /** A read of one shard. */
    record Lookup(ShardKey shard, Call<?> call) {}

    /** The owner answers, or with {@code anyCopy} perhaps a replica. */
    void read(ShardKey shard, Call<?> call, boolean anyCopy);

    /** Runs the reads of one request at the same time, with one message to each node. */
    void readAll(List<Lookup> lookups, boolean anyCopy);

    /** Runs a request in one commit. Requests are in no order: to have one follow another, wait for that to end. */
    void write(ShardKey shard, Request request);

    /** How many elements a request for the shard should have. */
    int pace(ShardKey shard);

    default <R> CompletableFuture<R> write(ShardKey shard, Write<R> write) {
        Call<R> call = new Call<>(write);
        write(shard, Request.of(List.of(List.of(call))));
        return call.result();
    }

    /** For the node's own small lookups. */
    default <R> CompletableFuture<R> read(ShardKey shard, Read<R> read) {
        Call<R> call = new Call<>(read);
        read(shard, call, false);
        return call.result();
    }

    /** For a read of the node's own that may be slow or large, which takes its turn and its heap as a client's would. */
    default <R> CompletableFuture<R> read(ShardKey shard, Read<R> read, Capacity capacity) {
        RequestScope scope = capacity.open(capacity.newClient());
        Call<R> call = new Call<>(read, scope, null);
        read(shard, call, false);
        return scope.bound(call.result()).whenComplete((_, _) -> scope.close());
    }
}
