package dunlin.persistence.database;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariConfig;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.DiskReserve;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import javax.sql.DataSource;

/** The connections to the database. Any thread may call; methods block, and fail with a {@link StorageException}. */
public final class Database implements AutoCloseable {
    /** How often {@link #probe} is to be called. */
    public static final Duration PROBE_INTERVAL = Duration.ofMillis(500);

    private static final int CONNECTIONS = 24;
    private static final int URGENT_CONNECTIONS = 3;

    private final Dialect dialect;
    private final Health health;
    private final ConnectionPool ordinary;
    private final ConnectionPool urgent;
    private final long node;

    /** Present if the database is on this machine. */
    private final Optional<DiskReserve> disk;

    /** A crash may have left deleted sets behind, so it starts as true. */
    private final AtomicBoolean deletions = new AtomicBoolean(true);

    private volatile ClusterFormat format;

    private Database(Dialect dialect, long node, ClusterFormat format) {
        this.format = format;
        this.node = node;
        this.dialect = dialect;
        health = new Health(dialect);
        disk = dialect.file().map(file -> new DiskReserve(requireNonNull(file.getParent())));

        // SQLite itself would have writers poll. Ordinary ones first queue up, so an urgent one waits for only one.
        Lock queue = new ReentrantLock(true);
        Lock writer = new ReentrantLock(true);
        boolean oneWriter = dialect.hasOneWriter();
        ordinary = new ConnectionPool(
                pool("dunlin-database", CONNECTIONS),
                dialect,
                health,
                dialect.timeouts(),
                oneWriter ? List.of(queue, writer) : List.of());
        HikariConfig reserved = pool("dunlin-urgent", URGENT_CONNECTIONS);
        // A connection that is given back might not be had again from a server that is at its limit.
        reserved.setIdleTimeout(0);
        reserved.setMaxLifetime(0);
        urgent =
                new ConnectionPool(reserved, dialect, health, Timeouts.URGENT, oneWriter ? List.of(writer) : List.of());
    }

    /** Connects, and migrates the tables as far as the cluster's format allows. */
    public static Database open(String url) {
        long node = new SecureRandom().nextLong(1, Long.MAX_VALUE);
        Dialect dialect = Dialect.of(url, node);
        try {
            return new Database(dialect, node, dialect.migrate());
        } catch (IOException | SQLException | RuntimeException e) {
            dialect.close();
            throw e instanceof StartFailure failure
                    ? failure
                    : new StartFailure("cannot open the database: " + reason(e).replace(url, "--jdbc-url"), e);
        }
    }

    /** The id of this run of the node, which is random and above 0. */
    public long node() {
        return node;
    }

    /** Whether the probes have found for some seconds that it takes no writes. All work is then refused at once. */
    public boolean isAway() {
        return health.isAway();
    }

    /** Whether it is away because the only servers that answer are read-only. */
    public boolean isReadOnly() {
        return health.isReadOnly();
    }

    /** The age of the oldest read or write that is under way, its wait for a connection included, or else zero. */
    public Duration longestWait() {
        return health.longestWait();
    }

    public boolean isClosed() {
        return ordinary.isClosed();
    }

    /** Finds out whether the database is away. */
    public void probe() {
        if (!isClosed() && !health.probe() && health.isAway()) {
            ordinary.renew();
            urgent.renew();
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
        dialect.reclaim(ordinary, thorough);
    }

    @Override
    public void close() {
        ordinary.close();
        urgent.close();
        dialect.close();
    }

    /** Migrates the tables further, if they do not have this format yet. */
    public void migrateTo(ClusterFormat decided) {
        try {
            if (!format.includes(decided)) {
                format = dialect.migrate();
            }
        } catch (IOException | SQLException e) {
            throw new StorageException(StorageException.Kind.UNAVAILABLE, "cannot migrate the tables: " + reason(e), e);
        }
    }

    /** For a library that would otherwise open a pool of its own. */
    public DataSource source() {
        return ordinary.source();
    }

    public boolean isSqlite() {
        return dialect instanceof SqliteDialect;
    }

    /** What to add to a SELECT so that nobody deletes its rows before the transaction ends. */
    public String keepRows() {
        return dialect.hasOneWriter() ? "" : " FOR KEY SHARE";
    }

    /**
     * Frees the locks of another node that has hung in a transaction. One that hung only a moment ago is spared, so work
     * that then times out on its locks must call this again. It is urgent.
     */
    public void disconnect(long otherNode) {
        dialect.disconnect(urgent, otherNode);
    }

    /**
     * The connections that are reserved for the heartbeat and for changes of membership, which no other work can hold up.
     * On PostgreSQL their statements wait only half a second for a lock, so the caller must be ready to try again.
     */
    public ConnectionPool urgent() {
        return urgent;
    }

    public <T> T read(Sql.Work<T> work) {
        return ordinary.read(work);
    }

    /** Runs work in a transaction, again if the first attempt is known not to have been committed. */
    public <T> T write(Sql.Work<T> work) {
        return ordinary.write(work);
    }

    private static HikariConfig pool(String name, int connections) {
        HikariConfig config = new HikariConfig();
        config.setPoolName(name);
        config.setMaximumPoolSize(connections);
        return config;
    }

    /** The first line of the innermost SQL error, or else of the innermost cause. */
    static String reason(Throwable failure) {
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
