package dunlin.actors;

import dunlin.actors.call.Shards;
import dunlin.actors.naming.Names;
import dunlin.actors.replication.MigrationTarget;
import dunlin.actors.replication.Replicator;
import dunlin.actors.residency.Residents;
import dunlin.cluster.Membership;
import dunlin.cluster.View;
import dunlin.cluster.placement.Placement;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.load.ScopedService;
import dunlin.persistence.store.SetStore;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.Optional;

/** A node that is up in its cluster: the service for its APIs, and the parts that migrations and metrics work with. */
public record StartedNode(
        String name,
        ScopedService service,
        Shards shards,
        Names names,
        SetStore store,
        Membership membership,
        Placement placement,
        SlotOwnership ownership,
        MigrationTarget migrationTarget,
        Residents residents,
        Replicator replicator) {
    private static final Duration MOST_WAIT_FOR_OWNER = Duration.ofSeconds(10);

    /** Has the slot placed first, if no node owns it. It blocks, and throws a {@link Refusal} if none takes it. */
    public View.Node ownerOf(int slot) {
        long started = System.nanoTime();
        while (System.nanoTime() - started < MOST_WAIT_FOR_OWNER.toNanos()) {
            Optional<View.Node> owner = store.tables().slots().owner(slot).flatMap(membership.readView()::node);
            if (owner.isPresent()) {
                return owner.get();
            }
            placement.locate(slot).join();
        }
        throw new Refusal(Refusal.Kind.UNAVAILABLE, null, "slot " + slot + " has no owner just now; try again");
    }
}
