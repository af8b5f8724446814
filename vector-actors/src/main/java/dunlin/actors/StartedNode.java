package dunlin.actors;

import dunlin.actors.replication.MigrationTarget;
import dunlin.actors.replication.Replicator;
import dunlin.actors.residency.Residents;
import dunlin.cluster.Membership;
import dunlin.cluster.placement.Placement;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.load.ScopedService;
import dunlin.persistence.store.SetStore;

/** A node that is up in its cluster: the service for its APIs, and the parts that migrations and metrics work with. */
public record StartedNode(
        String name,
        ScopedService service,
        SetStore store,
        Membership membership,
        Placement placement,
        SlotOwnership ownership,
        MigrationTarget migrationTarget,
        Residents residents,
        Replicator replicator) {}
