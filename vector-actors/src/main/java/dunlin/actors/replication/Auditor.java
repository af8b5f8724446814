package dunlin.actors.replication;

import dunlin.actors.residency.Resident;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads copies through and compares them with their digests, which follow the writes and so cannot see a byte that
 * changed by itself. Replicas take turns at a modest rate. An owner's copy is read when a replica disagrees with it.
 */
public final class Auditor {
    private static final Logger LOG = LoggerFactory.getLogger(Auditor.class);
    private static final long BYTES_PER_SECOND = 4 << 20;
    private static final Duration LEAST_PER_ROUND = Duration.ofSeconds(5);

    private final Set<Resident> doubted = ConcurrentHashMap.newKeySet();
    private Iterator<Follower> round = Collections.emptyIterator();
    private long roundStarted = System.nanoTime();
    private long credit;

    void checkOwnCopy(Resident resident) {
        doubted.add(resident);
    }

    /** To be run once a second. */
    public void step(Followers followers) {
        for (Resident resident : List.copyOf(doubted)) {
            doubted.remove(resident);
            if (!resident.copy.isIntact()) {
                LOG.warn(
                        "Set {} ({}) has diverged from its journal, and is loaded again",
                        resident.setId(),
                        resident.key.label());
                resident.markCorrupt();
            }
        }
        credit = Math.min(credit, 0) + BYTES_PER_SECOND;
        if (!round.hasNext() && System.nanoTime() - roundStarted > LEAST_PER_ROUND.toNanos()) {
            round = followers.all().iterator();
            roundStarted = System.nanoTime();
        }
        while (credit > 0 && round.hasNext()) {
            credit -= round.next().audit();
        }
    }
}
