package dunlin.persistence.database;

import com.zaxxer.hikari.HikariConfig;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import javax.sql.DataSource;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** SQLite with a write-ahead log that is synced on every commit. */
final class SqliteDialect implements Dialect {
    static final String PREFIX = "jdbc:sqlite:";

    private static final int SQLITE_CORRUPT = 11;
    private static final int SQLITE_FULL = 13;
    private static final int BUSY_MILLIS = 10_000;
    private static final int LOG_BYTES = 4 << 20;
    private static final int LOG_PAGES = 512;
    private static final int VACUUM_PAGES = 128;

    /** Each connection has a cache of its own, and nearly all that passes through it is read or written once. */
    private static final int CACHE_KIB = 256;

    private final Path file;

    SqliteDialect(String url) {
        String path = url.substring(PREFIX.length());
        if (path.isEmpty() || path.startsWith(":") || path.startsWith("file:") || path.contains("?")) {
            throw new StartFailure("an SQLite --jdbc-url must be jdbc:sqlite:FILE, with a plain path and no options");
        }
        file = Path.of(path).toAbsolutePath();
        Path folder = file.getParent();
        if (folder == null || Files.isDirectory(file)) {
            throw new StartFailure("an SQLite --jdbc-url must name a file, and " + file + " is a folder");
        }
        if (!Files.isDirectory(folder) || !Files.isWritable(folder)) {
            throw new StartFailure("cannot open the database: " + folder + " is not a folder that can be written to");
        }
    }

    @Override
    public String name() {
        return "sqlite";
    }

    @Override
    public Timeouts timeouts() {
        return Timeouts.ORDINARY;
    }

    @Override
    public void configure(HikariConfig config, Timeouts timeouts) {
        config.setJdbcUrl(PREFIX + file);
        // The driver silently ignores a value that is not a string.
        config.addDataSourceProperty("synchronous", "FULL");
        config.addDataSourceProperty("busy_timeout", Integer.toString(BUSY_MILLIS));
        config.addDataSourceProperty("journal_size_limit", Integer.toString(LOG_BYTES));
        config.addDataSourceProperty("wal_autocheckpoint", Integer.toString(LOG_PAGES));
        config.addDataSourceProperty("cache_size", Integer.toString(-CACHE_KIB));
        config.addDataSourceProperty("jdbc.get_generated_keys", "false");
        // On macOS, a plain fsync leaves the data in the drive's cache.
        config.setConnectionInitSql("PRAGMA fullfsync = ON");
    }

    @Override
    public Sql reading(Connection connection, Timeouts timeouts) {
        return new Sql(connection);
    }

    /**
     * Takes the write lock. A transaction that has read first would fail, and not wait, if another process has it. The
     * driver's own immediate mode takes it again after each commit.
     */
    @Override
    public Sql begin(Connection connection, Timeouts timeouts) throws SQLException {
        Sql sql = new Sql(connection);
        sql.update("DELETE FROM cluster_identity WHERE FALSE");
        return sql;
    }

    @Override
    public void disconnect(ConnectionPool pool, long node) {}

    /** A file is never away. */
    @Override
    public void probe() {}

    @Override
    public ClusterFormat migrate() throws IOException, SQLException {
        Path lock = file.resolveSibling(file.getFileName() + "-lock");
        synchronized (SqliteDialect.class) {
            try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                    FileLock _ = channel.lock()) {
                try (Connection connection = DriverManager.getConnection(PREFIX + file);
                        Statement statement = connection.createStatement()) {
                    statement.execute("PRAGMA busy_timeout = " + BUSY_MILLIS);
                    if (Files.size(file) == 0) {
                        statement.execute("PRAGMA auto_vacuum = INCREMENTAL");
                    }
                    statement.execute("PRAGMA journal_mode = WAL");
                }
                return Schema.migrate(lockingConnections(), this);
            }
        }
    }

    /** Flyway reads before it writes, so beside running nodes its transactions must take the write lock as they begin. */
    private DataSource lockingConnections() {
        SQLiteConfig config = new SQLiteConfig();
        config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setBusyTimeout(BUSY_MILLIS);
        SQLiteDataSource source = new SQLiteDataSource(config);
        source.setUrl(PREFIX + file);
        return source;
    }

    @Override
    public boolean hasOneWriter() {
        return true;
    }

    @Override
    public Optional<Path> file() {
        return Optional.of(file);
    }

    @Override
    public StorageException.Kind classify(SQLException failure) {
        // This is how a quota or a limit on a file's size shows. A commit that could not write its log did not happen.
        if (failure instanceof SQLiteException e && e.getResultCode() == SQLiteErrorCode.SQLITE_IOERR_WRITE) {
            return StorageException.Kind.DISK_FULL;
        }
        return switch (failure.getErrorCode() & 0xFF) {
            case SQLITE_FULL -> StorageException.Kind.DISK_FULL;
            case SQLITE_CORRUPT -> StorageException.Kind.DAMAGED;
            default -> StorageException.Kind.UNAVAILABLE;
        };
    }

    /** A wait for the write lock is worth a second attempt, since the processes do not take turns for it. */
    @Override
    public boolean isTimeout(SQLException failure) {
        return false;
    }

    /** New rows reuse free pages anyway, so moving pages is only worth it when many are free. */
    @Override
    public void reclaim(ConnectionPool pool, boolean thorough) {
        long free = pool.read(sql -> sql.number("PRAGMA freelist_count"));
        if (!thorough && free * 4 < pool.read(sql -> sql.number("PRAGMA page_count"))) {
            return;
        }
        for (; free > 0; free -= VACUUM_PAGES) {
            maintain(pool, "PRAGMA incremental_vacuum(" + VACUUM_PAGES + ")");
        }
        maintain(pool, "PRAGMA wal_checkpoint(TRUNCATE)");
    }

    @Override
    public void close() {}

    private static void maintain(ConnectionPool pool, String text) {
        pool.maintain(connection -> {
            try (Statement statement = connection.createStatement()) {
                return statement.executeUpdate(text);
            }
        });
    }
}
