package dunlin.persistence.database;

import com.zaxxer.hikari.HikariConfig;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StorageException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import javax.sql.DataSource;

/** PostgreSQL, with commits that wait for its log. */
final class PostgresDialect implements Dialect {
    static final String PREFIX = "jdbc:postgresql:";

    /** "dunlin" in ASCII. Every version must use the same. */
    private static final long MIGRATION_LOCK = 0x64756E6C696EL;

    @Override
    public String name() {
        return "postgresql";
    }

    @Override
    public void configure(HikariConfig config, long node) {
        config.addDataSourceProperty("ApplicationName", applicationName(node));
        config.addDataSourceProperty("reWriteBatchedInserts", "true");
        config.addDataSourceProperty("connectTimeout", "5");
        config.addDataSourceProperty("socketTimeout", "20");
        config.addDataSourceProperty("tcpKeepAlive", "true");
        config.addDataSourceProperty("logServerErrorDetail", "false");
        // The fences need each statement to see the latest commits, whatever the server's default.
        config.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
        // Any other value than off syncs, and some also wait for standbys, which must be kept.
        config.setConnectionInitSql("SET idle_in_transaction_session_timeout = '15s';"
                + " SELECT set_config('synchronous_commit', 'on', false)"
                + " WHERE current_setting('synchronous_commit') = 'off'");
    }

    @Override
    public void begin(Sql sql) {}

    /** A role may end only its own connections. The timeout for idle transactions sees to any others. */
    @Override
    public void disconnect(Database database, long node) {
        database.read(sql -> sql.number(
                "SELECT COUNT(pg_terminate_backend(pid)) FROM pg_stat_activity"
                        + " WHERE application_name = ? AND usename = current_user AND datname = current_database()",
                applicationName(node)));
    }

    private static String applicationName(long node) {
        return "dunlin-" + node;
    }

    /** Flyway's own lock does not cover its look at whether the schema is empty. */
    @Override
    public ClusterFormat migrate(DataSource pool) throws IOException, SQLException {
        try (Connection connection = pool.getConnection()) {
            // Another node's migration may take long. The pool restores the timeout.
            connection.setNetworkTimeout(Runnable::run, 0);
            Sql sql = new Sql(connection);
            sql.number("SELECT 1 FROM pg_advisory_lock(?)", MIGRATION_LOCK);
            try {
                return Schema.migrate(pool, this);
            } finally {
                sql.number("SELECT 1 FROM pg_advisory_unlock(?)", MIGRATION_LOCK);
            }
        }
    }

    @Override
    public boolean hasOneWriter() {
        return false;
    }

    @Override
    public Optional<Path> file() {
        return Optional.empty();
    }

    @Override
    public StorageException.Kind classify(SQLException failure) {
        return switch (String.valueOf(failure.getSQLState())) {
            case "53100" -> StorageException.Kind.DISK_FULL;
            case "XX001", "XX002" -> StorageException.Kind.DAMAGED;
            default -> StorageException.Kind.UNAVAILABLE;
        };
    }

    /** Autovacuum comes by once a minute, in which checkpoints can leave many times the set behind. */
    @Override
    public void reclaim(Database database, boolean thorough) {
        database.maintain("VACUUM (SKIP_LOCKED) journal, checkpoint, checkpoint_page");
    }
}
