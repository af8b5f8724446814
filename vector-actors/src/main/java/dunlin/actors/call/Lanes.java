package dunlin.actors.call;

import dunlin.persistence.ShardKey;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A queue for each shard, from which one batch at a time is under way. A lane exists only while it has work, and whoever
 * is told that it has must see that it is taken. Any thread may call.
 */
public final class Lanes<T> {
    private final Map<ShardKey, Lane<T>> lanes = new ConcurrentHashMap<>();

    /** It is touched only inside the map's compute. */
    private static final class Lane<T> {
        final Deque<T> waiting = new ArrayDeque<>();
        boolean underWay;
    }

    /** Tells whether the lane had no work before. */
    public boolean add(ShardKey key, T item) {
        Lane<T> opened = new Lane<>();
        return opened.equals(lanes.compute(key, (_, existing) -> {
            Lane<T> lane = existing == null ? opened : existing;
            lane.waiting.add(item);
            return lane;
        }));
    }

    /** The first item that waits, if any. Another thread may remove it. */
    public Optional<T> peek(ShardKey key) {
        List<T> first = new ArrayList<>(1);
        lanes.computeIfPresent(key, (_, lane) -> {
            if (!lane.waiting.isEmpty()) {
                first.add(lane.waiting.element());
            }
            return lane;
        });
        return first.isEmpty() ? Optional.empty() : Optional.of(first.getFirst());
    }

    /** The next batch, which must be {@link #done}. It is empty if there is no work, or a batch is under way. */
    public List<T> take(ShardKey key, int mostElements, Function<T, Weight> weigh, Predicate<T> goesAlone) {
        List<T> batch = new ArrayList<>();
        lanes.computeIfPresent(key, (_, lane) -> {
            Weight weight = Weight.NONE;
            while (!lane.underWay && !lane.waiting.isEmpty() && !weight.fillsBatch(mostElements)) {
                if (!batch.isEmpty() && (goesAlone.test(batch.getFirst()) || goesAlone.test(lane.waiting.element()))) {
                    break;
                }
                batch.add(lane.waiting.remove());
                weight = weight.plus(weigh.apply(batch.getLast()));
            }
            lane.underWay = true;
            return lane;
        });
        return batch;
    }

    /** Ends a batch, puts some of it back in front, and tells whether there is more work. */
    public boolean done(ShardKey key, List<T> again) {
        return null
                != lanes.computeIfPresent(key, (_, lane) -> {
                    again.reversed().forEach(lane.waiting::addFirst);
                    lane.underWay = false;
                    return lane.waiting.isEmpty() ? null : lane;
                });
    }

    public List<T> removeWaiting(ShardKey key) {
        List<T> removed = new ArrayList<>();
        lanes.computeIfPresent(key, (_, lane) -> {
            removed.addAll(lane.waiting);
            lane.waiting.clear();
            return lane.underWay ? lane : null;
        });
        return removed;
    }

    /** The shards with work that is waiting or under way. */
    public Set<ShardKey> busy() {
        return lanes.keySet();
    }
}
