package dunlin.persistence.database;

import com.zaxxer.hikari.HikariConfig;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.StorageException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL, with commits that wait for its log. Nothing here relies on a session, since behind a pooler each
 * transaction may run in another.
 */
final class PostgresDialect implements Dialect {
    static final String PREFIX = "jdbc:postgresql:";

    /** "dunlin" in ASCII. Every version must use the same. */
    private static final long MIGRATION_LOCK = 0x64756E6C696EL;

    private static final Duration MIGRATION_POLL = Duration.ofMillis(50);
    private static final Duration VACUUM_TIMEOUT = Duration.ofMinutes(10);

    /**
     * Precedes each transaction's first statement. Its first call changes nothing, but fails on a read-only server. Any
     * other value of synchronous_commit than off syncs, and some also wait for standbys, which must be kept.
     */
    private static final String SETTINGS = "SELECT set_config('transaction_read_only', 'off', true),"
            + " set_config('application_name', '%s', true),"
            + " set_config('statement_timeout', '%s', true),"
            + " set_config('lock_timeout', '%s', true),"
            + " set_config('idle_in_transaction_session_timeout', '15s', true),"
            + " CASE current_setting('synchronous_commit') WHEN 'off'"
            + " THEN set_config('synchronous_commit', 'on', true) END;";

    /** The fences need each statement to see the latest commits, whatever the server's default. */
    private static final String ISOLATION = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED;";

    /** A role may see and end only its own. The timeout for idle transactions sees to any others. */
    private static final String TRANSACTIONS_OF_NODE = " FROM pg_stat_activity WHERE application_name = ?"
            + " AND usename = current_user AND datname = current_database() AND xact_start IS NOT NULL";

    private final String applicationName;
    private final PostgresServers servers;
    private final Map<Timeouts, String> settings = new ConcurrentHashMap<>();

    /** In no pool, so that the probe waits for nothing but the server. */
    private volatile @Nullable Connection probing;

    PostgresDialect(String url, long node) {
        applicationName = applicationName(node);
        servers = new PostgresServers(url, applicationName);
    }

    @Override
    public String name() {
        return "postgresql";
    }

    @Override
    public Timeouts timeouts() {
        return servers.socketTimeout().map(Timeouts.ORDINARY::withReply).orElse(Timeouts.ORDINARY);
    }

    @Override
    public void configure(HikariConfig config, Timeouts timeouts) {
        config.setDataSource(servers.source(timeouts));
    }

    @Override
    public Sql reading(Connection connection, Timeouts timeouts) {
        return new Sql(connection, new Sql.Preamble(settings(timeouts), 1));
    }

    @Override
    public Sql begin(Connection connection, Timeouts timeouts) {
        return new Sql(connection, new Sql.Preamble(ISOLATION + settings(timeouts), 2));
    }

    /**
     * Behind a pooler, a backend goes to another node as soon as its transaction ends. So this spares all that are making
     * progress, or can end without a word from the node. It also spares a commit that waits for a standby, which would
     * become visible without having reached it.
     */
    @Override
    public void disconnect(ConnectionPool pool, long node) {
        pool.read(sql -> sql.number(
                "SELECT COUNT(pg_terminate_backend(pid))" + TRANSACTIONS_OF_NODE
                        + " AND state_change < clock_timestamp() - INTERVAL '0.2 s'"
                        + " AND (wait_event_type = 'Client' OR wait_event_type = 'Lock' AND query NOT LIKE 'SELECT%')",
                applicationName(node)));
    }

    /**
     * No timeout of the server's ends a commit, and it must not be cancelled while it waits for a standby. So one that is
     * overdue fails the probe, or each new write could leave another connection hanging.
     */
    @Override
    public void probe() throws SQLException {
        Connection connection = probing;
        if (connection == null || connection.isClosed()) {
            connection = servers.connect(Timeouts.PROBE);
            probing = connection;
        }
        Duration overdue = (timeouts().reply().isZero() ? Timeouts.ORDINARY : timeouts()).statement();
        long commits;
        try {
            commits = reading(connection, Timeouts.PROBE)
                    .number(
                            "SELECT COUNT(*)" + TRANSACTIONS_OF_NODE
                                    + " AND query = 'COMMIT' AND query_start < clock_timestamp() - ? * INTERVAL '1 ms'",
                            applicationName,
                            overdue.toMillis());
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
        if (commits > 0) {
            throw new SQLException("commits do not finish, as when a synchronous standby is missing");
        }
    }

    /**
     * Flyway's own lock does not cover its look at whether the schema is empty. A node that waits for this one holds no
     * transaction meanwhile, so it leaves a pooler's connections to the node that migrates.
     */
    @Override
    public ClusterFormat migrate() throws IOException, SQLException {
        try (Connection connection = servers.connect(Timeouts.NONE)) {
            connection.setAutoCommit(false);
            Sql sql = new Sql(connection);
            while (sql.number("SELECT 1 WHERE pg_try_advisory_xact_lock(?)", MIGRATION_LOCK) == 0) {
                connection.rollback();
                LockSupport.parkNanos(MIGRATION_POLL.toNanos());
            }
            sql.update("SET LOCAL idle_in_transaction_session_timeout = 0");
            ClusterFormat format = Schema.migrate(servers.source(Timeouts.NONE), this);
            connection.rollback();
            return format;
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

    @Override
    public boolean isTimeout(SQLException failure) {
        return "57014".equals(failure.getSQLState()) || "55P03".equals(failure.getSQLState());
    }

    /**
     * Autovacuum comes by once a minute, in which checkpoints can leave many times the set behind. VACUUM can share a
     * transaction with no setting, so it is the driver that cancels it.
     */
    @Override
    public void reclaim(ConnectionPool pool, boolean thorough) {
        pool.maintain(connection -> {
            connection.setNetworkTimeout(
                    Runnable::run, (int) VACUUM_TIMEOUT.plusSeconds(20).toMillis());
            try (Statement statement = connection.createStatement()) {
                statement.setQueryTimeout((int) VACUUM_TIMEOUT.toSeconds());
                return statement.executeUpdate("VACUUM (SKIP_LOCKED) journal, checkpoint, checkpoint_page");
            }
        });
    }

    @Override
    public void close() {
        servers.close();
    }

    private String settings(Timeouts timeouts) {
        return settings.computeIfAbsent(
                timeouts,
                _ -> SETTINGS.formatted(
                        applicationName,
                        timeouts.statement().toMillis(),
                        timeouts.lock().toMillis()));
    }

    private static String applicationName(long node) {
        return "dunlin-" + node;
    }
}
