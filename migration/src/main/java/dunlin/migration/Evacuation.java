package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Move;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves this node's slots to others, for a drain or a stop. A slot goes to the newest version, and there to a node that is
 * pinned or warm. For one thread, which it blocks.
 */
final class Evacuation {
    private static final Logger LOG = LoggerFactory.getLogger(Evacuation.class);

    /** Lets the caller mind its deadline, even if each offer waits for a node that does not answer. */
    private static final Duration LONGEST_ROUND = Duration.ofSeconds(1);

    private final StartedNode node;
    private final MigrationQueue queue;
    private final Move.Cause cause;
    private final Duration retryAfter;
    private final Map<Offer, Long> offeredAt = new HashMap<>();
    private final DrainProgress progress = new DrainProgress(System::nanoTime);

    private record Offer(int slot, long node) {}

    /** @param retryAfter how long a node is spared a slot that it has refused, or failed to take */
    Evacuation(StartedNode node, Move.Cause cause, Duration retryAfter) {
        this.node = node;
        this.cause = cause;
        this.retryAfter = retryAfter;
        queue = new MigrationQueue(node);
    }

    /** Queues some migrations, and tells whether any slot is still on its way out, or yet to be offered. */
    boolean round() {
        long started = System.nanoTime();
        offeredAt.values().removeIf(at -> System.nanoTime() - at > retryAfter.toNanos());
        ClusterTables tables = node.store().tables();
        View view = node.membership().readView();
        View.Node self = view.node(node.store().tables().self()).orElseThrow(StorageException::fenced);
        List<Move> active = tables.moves().active();
        Set<Integer> moving = active.stream().map(Move::slot).collect(Collectors.toSet());
        long own = active.stream()
                .filter(move -> move.source().id() == self.id() || move.target().id() == self.id())
                .count();
        progress.observe(
                active.stream().filter(move -> move.source().id() == self.id()).toList(), tables.moves()::find);
        if (view.nodes().stream().noneMatch(View.Node::takesSets)) {
            return false;
        }
        Map<Long, Integer> loads = new HashMap<>();
        tables.slots().census().forEach(usage -> loads.merge(usage.owner(), 1, Integer::sum));
        active.forEach(move -> loads.merge(move.target().id(), 1, Integer::sum));
        for (int slot : node.ownership().held()) {
            if (System.nanoTime() - started > LONGEST_ROUND.toNanos()) {
                return true;
            }
            if (own < 2 * SagaRunner.MOST_RUNNING && !moving.contains(slot) && offer(slot, self, view, loads)) {
                own++;
            }
        }
        return own > 0;
    }

    /** Why the slots that are left will not go, as of the last round. */
    Optional<String> obstacle() {
        List<String> targets = node.membership().view().nodes().stream()
                .filter(View.Node::takesSets)
                .map(View.Node::name)
                .toList();
        return progress.obstacle(node.ownership().held(), targets);
    }

    private boolean offer(int slot, View.Node self, View view, Map<Long, Integer> loads) {
        List<View.Node> targets = view.nodes().stream()
                .filter(other -> other.takesSets() && !offeredAt.containsKey(new Offer(slot, other.id())))
                .collect(Collectors.toCollection(ArrayList::new));
        if (targets.size() > 1) {
            targets.sort(Comparator.comparing(View.Node::version, Comparator.reverseOrder())
                    .thenComparing(
                            View.Node.inOrderOf(node.store().tables().slots().warmest(slot)))
                    .thenComparing(other -> loads.getOrDefault(other.id(), 0)));
        }
        for (View.Node target : targets) {
            offeredAt.put(new Offer(slot, target.id()), System.nanoTime());
            try {
                progress.queued(queue.submit(slot, cause, self, target));
                loads.merge(target.id(), 1, Integer::sum);
                return true;
            } catch (Refusal refusal) {
                LOG.info("Slot {} cannot move to {}: {}", slot, target.name(), refusal.reason());
                progress.refused(slot, target.name(), refusal.reason());
            }
        }
        return false;
    }
}
