package dunlin.persistence.database;

import java.time.Duration;

/**
 * How long a kind of work waits for a database server. Zero is no limit.
 *
 * @param reply for any one reply, after which the connection is given up
 * @param lock for any one lock
 */
record Timeouts(Duration reply, Duration lock) {
    static final Timeouts NONE = new Timeouts(Duration.ZERO, Duration.ZERO);
    static final Timeouts ORDINARY = new Timeouts(Duration.ofSeconds(20), Duration.ZERO);

    /** Such work is repeated soon anyway, and a lease runs out while it waits. */
    static final Timeouts URGENT = new Timeouts(Duration.ofSeconds(5), Duration.ofMillis(500));

    static final Timeouts PROBE = new Timeouts(Duration.ofSeconds(3), Duration.ZERO);

    /** While a change of a table waits for its lock, the running nodes' statements wait behind it. */
    static final Timeouts ADDITION = new Timeouts(Duration.ZERO, Duration.ofMillis(100));

    /** When the server ends a statement. That is before the node gives up, so that nothing is left running there. */
    Duration statement() {
        return reply.minus(reply.dividedBy(10));
    }

    Timeouts withReply(Duration other) {
        return new Timeouts(other, lock);
    }
}
