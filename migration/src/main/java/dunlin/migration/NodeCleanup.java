package dunlin.migration;

import dunlin.actors.StartedNode;
import dunlin.persistence.jdbc.Assignments;
import dunlin.persistence.jdbc.Move;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a node from holding what it should not: everything while it is drained, and otherwise files of slots that have
 * gone elsewhere. For one thread, which it blocks.
 */
final class NodeCleanup {
    /** Until then, the files that a node had before a restart may spare it a copy. */
    private static final Duration SWEEP_INTERVAL = Duration.ofMinutes(10);

    private static final Duration SWEEP_WHILE_DRAINED = Duration.ofSeconds(1);
    private static final Duration RETRY_AFTER = Duration.ofSeconds(15);

    private final StartedNode node;
    private @Nullable Evacuation evacuation;
    private volatile Optional<String> obstacle = Optional.empty();
    private long sweptAt = System.nanoTime();

    NodeCleanup(StartedNode node) {
        this.node = node;
    }

    /** Why this node's drain is stuck, if it is. Any thread may call. */
    Optional<String> obstacle() {
        return obstacle;
    }

    void round() {
        long self = node.store().tables().self();
        boolean draining = node.membership()
                .view()
                .node(self)
                .filter(me -> me.row().draining())
                .isPresent();
        if (!draining || node.ownership().held().isEmpty()) {
            evacuation = null;
            obstacle = Optional.empty();
        } else {
            evacuation = evacuation == null ? new Evacuation(node, Move.Cause.DRAIN, RETRY_AFTER) : evacuation;
            var _ = evacuation.round();
            obstacle = evacuation.obstacle();
        }
        if (System.nanoTime() - sweptAt > (draining ? SWEEP_WHILE_DRAINED : SWEEP_INTERVAL).toNanos()) {
            sweptAt = System.nanoTime();
            if (draining) {
                Assignments replicas = node.store().tables().replicas();
                replicas.resign(
                        self,
                        replicas.dutiesOf(self).stream()
                                .map(duty -> duty.set().id())
                                .toList());
            }
            node.store().contexts().foreignSlots(!draining).forEach(node.migrationTarget()::settle);
        }
    }
}
