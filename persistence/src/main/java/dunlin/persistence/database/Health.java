package dunlin.persistence.database;

import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether the database is away. Only the probe decides that, so work that fails or waits, for a lock or for a pooled
 * connection, refuses no other work. Any thread may call.
 */
final class Health {
    private static final Logger LOG = LoggerFactory.getLogger(Health.class);

    /** Work waits through a shorter break, such as a restart of the server. */
    private static final Duration GRACE = Duration.ofSeconds(3);

    private enum State {
        UP,
        UNREACHABLE,
        READ_ONLY
    }

    private final Dialect dialect;

    /** When each call that is under way began. */
    private final Map<Thread, Long> calls = new ConcurrentHashMap<>();

    private volatile State state = State.UP;
    private boolean failing;
    private long failingSince;

    Health(Dialect dialect) {
        this.dialect = dialect;
    }

    boolean isAway() {
        return state != State.UP;
    }

    boolean isReadOnly() {
        return state == State.READ_ONLY;
    }

    /** One failure is never enough, however long it took: this node may have been paused. Tells whether it passed. */
    synchronized boolean probe() {
        long began = System.nanoTime();
        try {
            dialect.probe();
            if (isAway()) {
                LOG.info("The database is back");
            }
            state = State.UP;
            failing = false;
        } catch (SQLException e) {
            if (!failing) {
                failing = true;
                failingSince = began;
            } else if (System.nanoTime() - failingSince >= GRACE.toNanos()) {
                State found = e instanceof ReadOnlyException ? State.READ_ONLY : State.UNREACHABLE;
                if (found != state) {
                    LOG.warn("The database is away, and writes are refused until it is back: {}", Database.reason(e));
                }
                state = found;
            }
        }
        return !failing;
    }

    /** Runs a call that counts for {@link #longestWait}. */
    <T> T timed(Supplier<T> call) {
        calls.put(Thread.currentThread(), System.nanoTime());
        try {
            return call.get();
        } finally {
            calls.remove(Thread.currentThread());
        }
    }

    Duration longestWait() {
        long now = System.nanoTime();
        return Duration.ofNanos(
                calls.values().stream().mapToLong(began -> now - began).reduce(0, Math::max));
    }
}
