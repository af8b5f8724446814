package dunlin.actors.routing;

import dunlin.cluster.Peer;
import dunlin.cluster.View;
import dunlin.persistence.SetKey;
import dunlin.persistence.store.SetStore;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Remembers for a moment which nodes have replicas of the sets that are being read. It needs no word from their owners. */
public final class ReplicaLocations {
    private static final Duration REFRESH_AFTER = Duration.ofSeconds(1);
    private static final Duration FORGET_AFTER = Duration.ofSeconds(30);
    private static final Duration MOST_WAIT = Duration.ofMillis(500);

    private final SetStore store;
    private final Supplier<View> views;
    private final Map<SetKey, Known> known = new ConcurrentHashMap<>();

    private record Known(List<Long> nodes, long at) {}

    public ReplicaLocations(SetStore store, Supplier<View> views) {
        this.store = store;
        this.views = views;
    }

    /** Another node that is up and should have a replica. Only the first read of a key waits for the database. */
    CompletableFuture<Optional<Peer>> pick(SetKey key) {
        if (views.get().nodes().size() == 1) {
            return CompletableFuture.completedFuture(Optional.empty());
        }
        Known last = known.get(key);
        if (last == null) {
            return refresh(key).thenApply(this::choose);
        }
        long now = System.nanoTime();
        if (now - last.at() > REFRESH_AFTER.toNanos() && known.replace(key, last, new Known(last.nodes(), now))) {
            var _ = refresh(key);
        }
        return CompletableFuture.completedFuture(choose(last.nodes()));
    }

    /** Leaves out a replica that failed a read, until the next refresh. */
    void avoid(SetKey key, Peer replica) {
        known.computeIfPresent(
                key,
                (_, last) -> new Known(
                        last.nodes().stream()
                                .filter(node -> node != replica.id())
                                .toList(),
                        System.nanoTime()));
    }

    public void forgetUnused() {
        known.values().removeIf(entry -> System.nanoTime() - entry.at() > FORGET_AFTER.toNanos());
    }

    private CompletableFuture<List<Long>> refresh(SetKey key) {
        return store.withTables(tables -> {
                    List<Long> nodes = tables.replicas().holders(key);
                    known.put(key, new Known(nodes, System.nanoTime()));
                    return nodes;
                })
                .exceptionally(_ -> List.of())
                .completeOnTimeout(List.of(), MOST_WAIT.toMillis(), TimeUnit.MILLISECONDS);
    }

    private Optional<Peer> choose(List<Long> nodes) {
        View view = views.get();
        List<Long> usable = nodes.stream()
                .filter(node -> node != store.nodeId() && view.isUp(node))
                .toList();
        return usable.isEmpty()
                ? Optional.empty()
                : view.node(usable.get(ThreadLocalRandom.current().nextInt(usable.size())))
                        .map(View.Node::peer);
    }
}
