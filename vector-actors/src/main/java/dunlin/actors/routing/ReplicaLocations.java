package dunlin.actors.routing;

import dunlin.cluster.Peer;
import dunlin.cluster.View;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.ClusterTables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Remembers for a moment which nodes have replicas of the sets that are being read. It needs no word from their owners. */
public final class ReplicaLocations {
    private static final Duration REFRESH_AFTER = Duration.ofSeconds(1);
    private static final Duration FORGET_AFTER = Duration.ofSeconds(30);
    private static final long MOST_WAIT_MILLIS = 500;

    private final ClusterTables tables;
    private final Supplier<View> views;
    private final Map<ShardKey, Known> known = new ConcurrentHashMap<>();

    private record Known(List<Long> nodes, long at) {
        Known(List<Long> nodes) {
            this(nodes, System.nanoTime());
        }

        boolean isOlderThan(Duration age) {
            return System.nanoTime() - at > age.toNanos();
        }
    }

    public ReplicaLocations(ClusterTables tables, Supplier<View> views) {
        this.tables = tables;
        this.views = views;
    }

    /** Another node that is up and should have a replica. Only the first read of a shard waits for the database. */
    CompletableFuture<Optional<Peer>> pick(ShardKey key) {
        Known last = known.get(key);
        if (last == null && views.get().nodes().size() > 1) {
            return refresh(key)
                    .completeOnTimeout(null, MOST_WAIT_MILLIS, TimeUnit.MILLISECONDS)
                    .handle((_, _) -> choose(key));
        }
        if (last != null && last.isOlderThan(REFRESH_AFTER) && known.replace(key, last, new Known(last.nodes))) {
            var _ = refresh(key);
        }
        return CompletableFuture.completedFuture(choose(key));
    }

    /** Leaves out a replica that failed a read, until the next refresh. */
    void avoid(ShardKey key, Peer replica) {
        Predicate<Long> isOther = node -> node != replica.id();
        known.computeIfPresent(
                key, (_, last) -> new Known(last.nodes.stream().filter(isOther).toList()));
    }

    public void forgetUnused() {
        known.values().removeIf(entry -> entry.isOlderThan(FORGET_AFTER));
    }

    private CompletableFuture<Void> refresh(ShardKey key) {
        return tables.later(() -> tables.replicas().holders(key)).thenAccept(nodes -> known.put(key, new Known(nodes)));
    }

    private Optional<Peer> choose(ShardKey key) {
        View view = views.get();
        List<Long> nodes = new ArrayList<>(known.getOrDefault(key, new Known(List.of())).nodes);
        nodes.removeIf(node -> node == tables.self() || !view.isUp(node));
        Collections.shuffle(nodes, ThreadLocalRandom.current());
        return nodes.stream().findFirst().flatMap(view::node).map(View.Node::peer);
    }
}
