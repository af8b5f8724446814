package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.cluster.View;
import dunlin.cluster.placement.SlotMap;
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

    /** More are planned once half of them have ended, since each plan reads a row for each set. */
    private static final int MOST_MOVES = MigrationSteps.MOST_RUNNING / 2;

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
        if (active.size() > MOST_MOVES / 2 || active.stream().anyMatch(move -> move.cause() == Move.Cause.DRAIN)) {
            return false;
        }
        List<Integer> unplaced = tables.slots().withSetsOn(Slots.NOBODY);
        if (!unplaced.isEmpty()) {
            unplaced.forEach(node.placement()::placeSoon);
            return false;
        }
        SlotMap map = new SlotMap(tables.slots().census());
        Balance balance = new Balance(takers, map);
        Set<Integer> moving = new HashSet<>();
        for (Move move : active) {
            map.assume(move.slot(), move.target().id());
            moving.add(move.slot());
        }
        while (moving.size() < MOST_MOVES) {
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
                map.assume(shift.slot(), shift.to());
                moving.add(shift.slot());
            } catch (Refusal refusal) {
                LOG.info("Rebalancing leaves slot {} where it is: {}", shift.slot(), refusal.reason());
            }
        }
        return moving.isEmpty();
    }
}
