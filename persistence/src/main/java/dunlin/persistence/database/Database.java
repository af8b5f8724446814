package dunlin.persistence.database;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.DiskReserve;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The connections to the database. Any thread may call; methods block, and fail with a {@link StorageException}. */
public final class Database implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Database.class);
    /** One for each thread that may use the database, since a wait for the pool looks as if it were away. */
    private static final int CONNECTIONS = 24;

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);

    private final Dialect dialect;
    private final HikariDataSource pool;
    private final long node;

    /** Present if the database is on this machine. */
    private final Optional<DiskReserve> disk;

    /** Fair, so that commits and background work take turns. SQLite itself would have them poll. */
    private final ReentrantLock writer = new ReentrantLock(true);

    private final AtomicBoolean away = new AtomicBoolean();

    /** A crash may have left deleted sets behind, so it starts as true. */
    private final AtomicBoolean deletions = new AtomicBoolean(true);

    private volatile ClusterFormat format;
    private volatile boolean closed;

    private Database(Dialect dialect, HikariDataSource pool, long node, ClusterFormat format) {
        this.format = format;
        this.node = node;
        this.dialect = dialect;
        this.pool = pool;
        disk = dialect.file().map(file -> new DiskReserve(requireNonNull(file.getParent())));
    }

    /** Connects, and migrates the tables as far as the cluster's format allows. */
    public static Database open(String url) {
        Dialect dialect = Dialect.of(url);
        HikariConfig config = new HikariConfig();
        config.setPoolName("dunlin-database");
        config.setJdbcUrl(url);
        config.setMaximumPoolSize(CONNECTIONS);
        config.setMinimumIdle(2);
        config.setConnectionTimeout(CONNECT_TIMEOUT.toMillis());
        config.setValidationTimeout(CONNECT_TIMEOUT.toMillis() / 2);
        long node = new SecureRandom().nextLong(1, Long.MAX_VALUE);
        dialect.configure(config, node);
        // This form connects on first use, so after the dialect has prepared a new file.
        HikariDataSource pool = new HikariDataSource();
        config.copyStateTo(pool);
        try {
            return new Database(dialect, pool, node, dialect.migrate(pool));
        } catch (IOException | SQLException | RuntimeException e) {
            pool.close();
            throw e instanceof StartFailure failure
                    ? failure
                    : new StartFailure("cannot open the database: " + reason(e).replace(url, "--jdbc-url"), e);
        }
    }

    /** The id of this run of the node, which is random and above 0. */
    public long node() {
        return node;
    }

    /** Whether the last attempt to connect failed. Until a {@link #probe} succeeds, all work is refused at once. */
    public boolean isAway() {
        return away.get();
    }

    public boolean isClosed() {
        return closed;
    }

    public void probe() {
        if (away.get()) {
            try (Connection connection = pool.getConnection()) {
                if (connection.isValid((int) CONNECT_TIMEOUT.toSeconds()) && away.getAndSet(false)) {
                    LOG.info("The database is back");
                }
            } catch (SQLException e) {
                LOG.debug("The database is still away", e);
            }
        }
    }

    /** Whether this node has deleted a set since the last call. */
    public boolean takeDeletions() {
        return deletions.getAndSet(false);
    }

    /** Has the rows of deleted sets purged soon. */
    public void noteDeletion() {
        deletions.set(true);
    }

    public static StorageException awayFailure() {
        return new StorageException(StorageException.Kind.UNAVAILABLE, "the database is unavailable; try again");
    }

    /** Throws {@link NoRoomException} if the database is on this machine and its disk cannot spare this much. */
    public void requireRoom(long bytes) {
        disk.ifPresent(reserve -> reserve.require(bytes));
    }

    /** Makes the room of deleted rows usable again, and with {@code thorough} gives all it can back to the disk. */
    public void reclaim(boolean thorough) {
        dialect.reclaim(this, thorough);
    }

    @Override
    public void close() {
        closed = true;
        pool.close();
    }

    /** Migrates the tables further, if they do not have this format yet. */
    public void migrateTo(ClusterFormat decided) {
        try {
            if (!format.includes(decided)) {
                format = dialect.migrate(pool);
            }
        } catch (IOException | SQLException e) {
            throw new StorageException(StorageException.Kind.UNAVAILABLE, "cannot migrate the tables: " + reason(e), e);
        }
    }

    /** For a library that would otherwise open a pool of its own. */
    public DataSource source() {
        return pool;
    }

    public boolean isSqlite() {
        return dialect instanceof SqliteDialect;
    }

    /** What to add to a SELECT so that nobody deletes its rows before the transaction ends. */
    public String keepRows() {
        return dialect.hasOneWriter() ? "" : " FOR KEY SHARE";
    }

    /** Ends another node's connections, and so frees the locks of one that has hung in a transaction. */
    public void disconnect(long otherNode) {
        dialect.disconnect(this, otherNode);
    }

    public <T> T read(Sql.Work<T> work) {
        return attempt(connection -> work.run(new Sql(connection)));
    }

    /** Runs work in a transaction, again if the first attempt is known not to have been committed. */
    public <T> T write(Sql.Work<T> work) {
        return asWriter(connection -> {
            connection.setAutoCommit(false);
            Sql sql = new Sql(connection);
            dialect.begin(sql);
            T result = work.run(sql);
            try {
                connection.commit();
            } catch (SQLException e) {
                throw dialect.classify(e) == StorageException.Kind.DISK_FULL
                        ? translate(e)
                        : new StorageException(
                                StorageException.Kind.OUTCOME_UNKNOWN,
                                "the database failed during the commit, so the write may or may not be stored",
                                e);
            }
            return result;
        });
    }

    /** Runs a statement that cannot be in a transaction. */
    void maintain(String text) {
        asWriter(connection -> {
            try (Statement statement = connection.createStatement()) {
                return statement.executeUpdate(text);
            }
        });
    }

    private interface Use<T> {
        T run(Connection connection) throws SQLException;
    }

    private <T> T asWriter(Use<T> use) {
        if (!dialect.hasOneWriter()) {
            return attempt(use);
        }
        writer.lock();
        try {
            return attempt(use);
        } finally {
            writer.unlock();
        }
    }

    /** Tries twice, because pooled connections die unnoticed when a server restarts. */
    private <T> T attempt(Use<T> use) {
        for (boolean first = true; ; first = false) {
            if (away.get() || closed) {
                throw awayFailure();
            }
            try (Connection connection = pool.getConnection()) {
                return using(connection, use);
            } catch (SQLTransientConnectionException e) {
                if (!away.getAndSet(true)) {
                    LOG.warn("The database is away, and writes are refused until it is back: {}", reason(e));
                }
            } catch (SQLException e) {
                if (!first || closed || dialect.classify(e) != StorageException.Kind.UNAVAILABLE) {
                    throw translate(e);
                }
                pool.getHikariPoolMXBean().softEvictConnections();
            }
        }
    }

    /** A connection that failed may be anywhere in a transaction, whatever its driver believes, so it is dropped. */
    private <T> T using(Connection connection, Use<T> use) throws SQLException {
        try {
            return use.run(connection);
        } catch (SQLException | StorageException e) {
            if (e instanceof SQLException || e.getCause() != null) {
                pool.evictConnection(connection);
            }
            throw e;
        }
    }

    private StorageException translate(SQLException failure) {
        StorageException.Kind kind = dialect.classify(failure);
        String what = switch (kind) {
            case DISK_FULL -> "the database's disk is full, or takes no writes";
            case DAMAGED -> "the database is damaged: " + reason(failure);
            default -> "the database is unavailable: " + reason(failure);
        };
        return new StorageException(kind, what, failure);
    }

    /** The first line of the innermost SQL error, or else of the innermost cause. */
    private static String reason(Throwable failure) {
        Throwable chosen = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException || !(chosen instanceof SQLException)) {
                chosen = cause;
            }
        }
        String text = chosen instanceof FileSystemException ? chosen.toString() : String.valueOf(chosen.getMessage());
        return text.lines().findFirst().orElse(text);
    }
}
