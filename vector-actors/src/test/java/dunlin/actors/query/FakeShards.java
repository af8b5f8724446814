package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.call.Shards;
import dunlin.persistence.ShardKey;
import dunlin.service.Operation;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Keeps each call until the test answers it. */
final class FakeShards implements Shards {
    private final Map<ShardKey, Deque<Call<?>>> waiting = new HashMap<>();
    private final Map<ShardKey, Request> lastRequests = new HashMap<>();

    @Override
    public void read(ShardKey shard, Call<?> call, boolean anyCopy) {
        queue(shard).add(call);
    }

    @Override
    public void readAll(List<Lookup> lookups, boolean anyCopy) {
        lookups.forEach(lookup -> read(lookup.shard(), lookup.call(), anyCopy));
    }

    @Override
    public void write(ShardKey shard, Request request) {
        queue(shard).addAll(request.calls());
        lastRequests.put(shard, request);
    }

    @Override
    public int pace(ShardKey shard) {
        return 4;
    }

    List<Operation<?>> waitingAt(ShardKey shard) {
        return queue(shard).stream().<Operation<?>>map(Call::operation).toList();
    }

    /** Ends the oldest calls of a shard, each with a result or an exception. */
    void answer(ShardKey shard, Object... outcomes) {
        for (Object outcome : outcomes) {
            queue(shard).remove().end(outcome);
        }
    }

    /** As when no node has answered for a shard in time. */
    void giveUp(ShardKey shard) {
        queue(shard).clear();
        lastRequests.get(shard).giveUp(Refusals.noOwner());
    }

    private Deque<Call<?>> queue(ShardKey shard) {
        return waiting.computeIfAbsent(shard, _ -> new ArrayDeque<>());
    }
}
