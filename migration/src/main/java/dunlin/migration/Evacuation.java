package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.cluster.placement.SlotMap;
import dunlin.persistence.StorageException;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.Slots;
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
 * Moves this node's slots to others, for a drain or a stop. A slot goes to the newest version, and there to the node that
 * the {@link SlotMap} prefers. For one thread, which it blocks.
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
        if (own > MigrationSteps.MOST_RUNNING) {
            return true;
        }
        List<Integer> waiting = node.ownership().held().stream()
                .filter(slot -> !moving.contains(slot) && !targets(slot, view).isEmpty())
                .toList();
        SlotMap map = new SlotMap(waiting.isEmpty() ? List.of() : tables.slots().census());
        active.forEach(move -> map.assume(move.slot(), move.target().id()));
        Comparator<Slots.Usage> largestFirst =
                Comparator.comparingLong(Slots.Usage::bytes).reversed();
        for (Slots.Usage slot :
                waiting.stream().map(map::usage).sorted(largestFirst).toList()) {
            if (System.nanoTime() - started > LONGEST_ROUND.toNanos()) {
                return true;
            }
            if (own < 2 * MigrationSteps.MOST_RUNNING && offer(slot, self, view, map)) {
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

    private List<View.Node> targets(int slot, View view) {
        return view.nodes().stream()
                .filter(other -> other.takesSets() && !offeredAt.containsKey(new Offer(slot, other.id())))
                .toList();
    }

    private boolean offer(Slots.Usage usage, View.Node self, View view, SlotMap map) {
        int slot = usage.slot();
        List<View.Node> targets = new ArrayList<>(targets(slot, view));
        List<Long> ids = targets.stream().map(View.Node::id).toList();
        targets.sort(Comparator.comparing(View.Node::version, Comparator.reverseOrder())
                .thenComparing(View.Node::id, map.preference(usage, ids, cause == Move.Cause.STOP)));
        for (View.Node target : targets) {
            offeredAt.put(new Offer(slot, target.id()), System.nanoTime());
            try {
                progress.queued(queue.submit(slot, cause, self, target));
                map.assume(slot, target.id());
                return true;
            } catch (Refusal refusal) {
                LOG.info("Slot {} cannot move to {}: {}", slot, target.name(), refusal.reason());
                progress.refused(slot, target.name(), refusal.reason());
            }
        }
        return false;
    }
}
