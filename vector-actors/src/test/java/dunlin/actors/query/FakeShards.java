package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.RecallToken;
import dunlin.actors.call.Shards;
import dunlin.persistence.SetKey;
import dunlin.service.Operation;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Keeps each call until the test answers it. Like real shards, it does not start a write that was recalled. */
final class FakeShards implements Shards {
    private final Map<SetKey, Deque<Call<?>>> waiting = new HashMap<>();

    @Override
    public void read(SetKey shard, Call<?> call, boolean anyCopy) {
        queue(shard).add(call);
    }

    @Override
    public void readAll(List<Lookup> lookups, boolean anyCopy) {
        lookups.forEach(lookup -> read(lookup.shard(), lookup.call(), anyCopy));
    }

    @Override
    public void write(SetKey shard, List<Call<?>> calls) {
        queue(shard).addAll(calls);
    }

    List<Operation<?>> waitingAt(SetKey shard) {
        return queue(shard).stream().<Operation<?>>map(Call::operation).toList();
    }

    /** Ends the oldest call of a shard, with a result or an exception. */
    void answer(SetKey shard, Object outcome) {
        Deque<Call<?>> queue = queue(shard);
        new Call.Outcome(queue.remove(), outcome).deliver();
        while (!queue.isEmpty() && queue.element().token() instanceof RecallToken token && token.recalled() != null) {
            new Call.Outcome(queue.remove(), token.recalled()).deliver();
        }
    }

    private Deque<Call<?>> queue(SetKey shard) {
        return waiting.computeIfAbsent(shard, _ -> new ArrayDeque<>());
    }
}
