package dunlin.persistence.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dunlin.persistence.StorageException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.Lock;
import javax.sql.DataSource;

/** Runs work on some of the node's connections. Any thread may call; methods block, and fail with a {@link StorageException}. */
public final class ConnectionPool {
    /** How often a thread that waits for a connection looks whether the database has gone away meanwhile. */
    private static final Duration POLL = Duration.ofSeconds(1);

    private final Dialect dialect;
    private final Health health;
    private final Timeouts timeouts;
    private final List<Lock> writerLocks;
    private final HikariDataSource pool;

    /** Work that needs the connection itself. */
    interface Use<T> {
        T run(Connection connection) throws SQLException;
    }

    /** @param writerLocks what a writer must hold, in this order */
    ConnectionPool(HikariConfig config, Dialect dialect, Health health, Timeouts timeouts, List<Lock> writerLocks) {
        this.dialect = dialect;
        this.health = health;
        this.timeouts = timeouts;
        this.writerLocks = writerLocks;
        // With a minimum, Hikari would keep trying through an outage, and be up to 5 seconds late for its end.
        config.setMinimumIdle(0);
        config.setInitializationFailTimeout(-1);
        config.setConnectionTimeout(POLL.toMillis());
        config.setValidationTimeout(POLL.toMillis());
        dialect.configure(config, timeouts);
        pool = new HikariDataSource(config);
    }

    public <T> T read(Sql.Work<T> work) {
        return health.timed(() -> attempt(connection -> work.run(dialect.reading(connection, timeouts))));
    }

    /** Runs work in a transaction, again if the first attempt is known not to have been committed. */
    public <T> T write(Sql.Work<T> work) {
        return health.timed(() -> maintain(connection -> {
            connection.setAutoCommit(false);
            T result = work.run(dialect.begin(connection, timeouts));
            try {
                connection.commit();
            } catch (SQLException e) {
                throw dialect.classify(e) == StorageException.Kind.DISK_FULL ? translate(e) : outcomeUnknown(e);
            } catch (OutOfMemoryError e) {
                throw outcomeUnknown(e);
            }
            return result;
        }));
    }

    static StorageException outcomeUnknown(Throwable cause) {
        return new StorageException(
                StorageException.Kind.OUTCOME_UNKNOWN,
                "the database failed during the commit, so the write may or may not be stored",
                cause);
    }

    /** Whether work failed because it had waited too long, so that to repeat it at once would only mean another wait. */
    static boolean hasTimedOut(StorageException failure) {
        return failure.getCause() instanceof SQLTimeoutException;
    }

    /** Runs work that writes, and begins no transaction for it. */
    <T> T maintain(Use<T> use) {
        writerLocks.forEach(Lock::lock);
        try {
            return attempt(use);
        } finally {
            writerLocks.reversed().forEach(Lock::unlock);
        }
    }

    DataSource source() {
        return pool;
    }

    /** Has later work use new connections. */
    void renew() {
        pool.getHikariPoolMXBean().softEvictConnections();
    }

    boolean isClosed() {
        return pool.isClosed();
    }

    void close() {
        pool.close();
    }

    /** Tries twice, because pooled connections die unnoticed when a server restarts. */
    private <T> T attempt(Use<T> use) {
        for (boolean first = true; ; first = false) {
            try {
                return using(borrow(), use);
            } catch (SQLException e) {
                if (dialect.isTimeout(e)) {
                    throw timedOut("the database took too long: " + Database.reason(e), e);
                }
                if (!first || isClosed() || dialect.classify(e) != StorageException.Kind.UNAVAILABLE) {
                    throw translate(e);
                }
                renew();
            }
        }
    }

    private Connection borrow() throws SQLException {
        long began = System.nanoTime();
        while (!health.isAway() && !isClosed()) {
            try {
                return pool.getConnection();
            } catch (SQLTransientConnectionException e) {
                if (!timeouts.reply().isZero()
                        && System.nanoTime() - began >= timeouts.reply().toNanos()) {
                    String why = e.getCause() == null ? "all are in use" : Database.reason(e);
                    throw timedOut("no connection to the database became free: " + why, e);
                }
            }
        }
        throw Database.awayFailure();
    }

    /** A connection that failed may be anywhere in a transaction, whatever its driver believes, so it is dropped. */
    private <T> T using(Connection connection, Use<T> use) throws SQLException {
        boolean sound = true;
        try {
            return use.run(connection);
        } catch (SQLException | StorageException | Error e) {
            sound = e instanceof StorageException && e.getCause() == null;
            throw e;
        } finally {
            if (sound) {
                giveBack(connection);
            } else {
                pool.evictConnection(connection);
            }
        }
    }

    /** The work may have been committed, so a failure here must not have it repeated. */
    private void giveBack(Connection connection) {
        try {
            connection.close();
        } catch (SQLException _) {
            renew();
        }
    }

    private static StorageException timedOut(String message, SQLException cause) {
        return new StorageException(StorageException.Kind.UNAVAILABLE, message, new SQLTimeoutException(cause));
    }

    private StorageException translate(SQLException failure) {
        StorageException.Kind kind = dialect.classify(failure);
        String what = switch (kind) {
            case DISK_FULL -> "the database's disk is full, or takes no writes";
            case DAMAGED -> "the database is damaged: " + Database.reason(failure);
            default -> "the database is unavailable: " + Database.reason(failure);
        };
        return new StorageException(kind, what, failure);
    }
}
