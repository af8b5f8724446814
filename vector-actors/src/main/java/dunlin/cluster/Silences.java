package dunlin.cluster;

import dunlin.persistence.jdbc.Roster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How long each node has shown no sign of holding a lease, by this node's own clock. A beat that is seen here began
 * earlier, so no two clocks need to agree. Any thread may call.
 */
final class Silences {
    private final Map<Long, Sign> signs = new HashMap<>();

    private record Sign(long beat, long at, boolean hasBeaten) {}

    /** Takes the rows as they were just read. */
    synchronized void observe(List<Roster.Entry> rows) {
        long now = System.nanoTime();
        signs.keySet().retainAll(rows.stream().map(row -> row.node().id()).toList());
        for (Roster.Entry row : rows) {
            signs.merge(
                    row.node().id(),
                    new Sign(row.beat(), now, false),
                    (last, _) -> last.beat() == row.beat() ? last : new Sign(row.beat(), now, true));
        }
    }

    /** Starts a node's silence again, because it may have got a lease by other means than a beat. */
    synchronized void reset(long node) {
        signs.computeIfPresent(node, (_, last) -> new Sign(last.beat(), System.nanoTime(), last.hasBeaten()));
    }

    synchronized boolean isSilentFor(long node, Duration time) {
        Sign sign = signs.get(node);
        return sign != null && System.nanoTime() - sign.at() > time.toNanos();
    }

    /** Whether it has beaten since it was first observed. */
    synchronized boolean hasBeaten(long node) {
        Sign sign = signs.get(node);
        return sign != null && sign.hasBeaten();
    }
}
