package dunlin.actors;

import dunlin.actors.replication.MigrationTarget;
import dunlin.cluster.Membership;
import dunlin.cluster.Placement;
import dunlin.cluster.SlotOwnership;
import dunlin.persistence.store.SetStore;
import dunlin.service.VectorService;

/** A node that is up in its cluster: the service for its APIs, and the parts that migrations work with. */
public record StartedNode(
        VectorService service,
        SetStore store,
        Membership membership,
        Placement placement,
        SlotOwnership ownership,
        MigrationTarget migrationTarget,
        Backlogs backlogs) {}
