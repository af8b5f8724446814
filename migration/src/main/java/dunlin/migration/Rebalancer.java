package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.Slots;
import dunlin.service.NodeInfo;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Evens the cluster out once after each change in the nodes that take sets, so a steady cluster moves nothing. It waits
 * while a node is coming or going, and while versions differ, as in an upgrade. For one thread, which it blocks.
 */
final class Rebalancer {
    private static final Logger LOG = LoggerFactory.getLogger(Rebalancer.class);

    private final StartedNode node;
    private final MigrationQueue queue;
    private final Duration quiet;
    private final Set<Balance.Shift> tried = new HashSet<>();
    private List<Long> seen = List.of();
    private long seenAt;
    private boolean even;

    Rebalancer(StartedNode node, Duration quiet) {
        this.quiet = quiet;
        this.node = node;
        queue = new MigrationQueue(node);
    }

    /** Why it is holding back, whatever the settings say. */
    static Optional<String> pause(View view) {
        if (view.nodes().stream().map(View.Node::version).distinct().count() > 1) {
            return Optional.of("the nodes' versions differ");
        }
        return view.nodes().stream()
                        .anyMatch(other -> other.state() != NodeInfo.State.UP
                                || other.row().stopping())
                ? Optional.of("a node is joining, leaving or out of reach")
                : Optional.empty();
    }

    void round() {
        View view = node.membership().view();
        List<Long> takers = node.membership().isCoordinator() && pause(view).isEmpty()
                ? view.nodes().stream()
                        .filter(View.Node::takesSets)
                        .map(View.Node::id)
                        .toList()
                : List.of();
        if (!takers.equals(seen)) {
            seen = takers;
            seenAt = System.nanoTime();
            even = false;
            tried.clear();
        }
        if (!even
                && takers.size() > 1
                && System.nanoTime() - seenAt > quiet.toNanos()
                && node.store().tables().controls().settings().rebalance()) {
            even = queueSome(view, takers);
        }
    }

    /** Tells whether there is nothing left to do. */
    private boolean queueSome(View view, List<Long> takers) {
        ClusterTables tables = node.store().tables();
        List<Move> active = tables.moves().active();
        List<Slots.Usage> census = tables.slots().census();
        List<Slots.Usage> unplaced =
                census.stream().filter(usage -> usage.owner() == Slots.NOBODY).toList();
        if (!unplaced.isEmpty() || active.stream().anyMatch(move -> move.cause() == Move.Cause.DRAIN)) {
            unplaced.forEach(usage -> node.placement().placeSoon(usage.slot()));
            return false;
        }
        Balance balance = new Balance(takers, census);
        Set<Integer> moving = new HashSet<>();
        for (Move move : active) {
            balance.assume(move.slot(), move.target().id());
            moving.add(move.slot());
        }
        while (moving.size() < SagaRunner.MOST_RUNNING / 2) {
            Balance.Shift shift = balance.next(next -> !moving.contains(next.slot()) && !tried.contains(next))
                    .orElse(null);
            if (shift == null) {
                break;
            }
            tried.add(shift);
            try {
                queue.submit(
                        shift.slot(),
                        Move.Cause.REBALANCE,
                        view.node(shift.from()).orElseThrow(),
                        view.node(shift.to()).orElseThrow());
                balance.assume(shift.slot(), shift.to());
                moving.add(shift.slot());
            } catch (Refusal refusal) {
                LOG.info("Rebalancing leaves slot {} where it is: {}", shift.slot(), refusal.reason());
            }
        }
        return moving.isEmpty();
    }
}
