package dunlin.actors;

import dunlin.actors.replication.Replicator;
import dunlin.actors.residency.Residents;
import dunlin.service.SetInfo;
import java.util.stream.Stream;

/** The work that a node's loaded sets are behind with. Any thread may ask, and each answer looks at every set. */
public final class Backlogs {
    private final Residents residents;
    private final Replicator replicator;

    Backlogs(Residents residents, Replicator replicator) {
        this.residents = residents;
        this.replicator = replicator;
    }

    /** Elements that are stored, and not yet linked into their graph. */
    public long unlinked() {
        return residents.all().stream()
                .mapToLong(resident -> resident.copy.pending())
                .sum();
    }

    /** The replicas of the sets that this node owns. */
    public Stream<SetInfo.Replica> replicas() {
        return residents.all().stream()
                .flatMap(resident -> replicator.describe(resident, resident.copy.head()).stream());
    }
}
