package dunlin.persistence.database;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.StartFailure;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.PGProperty;
import org.postgresql.ds.PGSimpleDataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Connects to the one of a URL's servers that takes writes. The driver could choose too, but it would wait for a dead
 * first host again and again, and leave the connections to a former primary hanging. Any thread may call.
 */
final class PostgresServers {
    private static final Logger LOG = LoggerFactory.getLogger(PostgresServers.class);
    private static final Pattern HOSTS = Pattern.compile("(jdbc:postgresql://)([^/?]*)(.*)", Pattern.DOTALL);

    private final List<String> urls;
    private final Properties properties = new Properties();
    private final Optional<Duration> socketTimeout;

    /** Those to the current server. Guarded by this object's monitor. */
    private final List<Connection> connections = new ArrayList<>();

    /** The index of the server that last took writes. */
    private volatile int current;

    private boolean closed;

    PostgresServers(String url, String applicationName) {
        try {
            Properties given = requireNonNull(Driver.parseURL(url, null));
            socketTimeout = Optional.ofNullable(PGProperty.SOCKET_TIMEOUT.getSetString(given))
                    .map(seconds -> Duration.ofSeconds(Integer.parseUnsignedInt(seconds)));
        } catch (RuntimeException e) {
            throw new StartFailure("--jdbc-url must have the form jdbc:postgresql://HOST:PORT/DATABASE?user=...", e);
        }
        Matcher parts = HOSTS.matcher(url);
        urls = parts.matches()
                ? Stream.of(parts.group(2).split(",", -1))
                        .map(host -> parts.group(1) + host + parts.group(3))
                        .toList()
                : List.of(url);
        PGProperty.APPLICATION_NAME.set(properties, applicationName);
        PGProperty.REWRITE_BATCHED_INSERTS.set(properties, true);
        PGProperty.TCP_KEEP_ALIVE.set(properties, true);
        PGProperty.LOG_SERVER_ERROR_DETAIL.set(properties, false);
        PGProperty.CONNECT_TIMEOUT.set(properties, 2);
        // This one lasts only for the login.
        PGProperty.SOCKET_TIMEOUT.set(properties, 3);
    }

    /** The time that the URL allows for a reply, if it says. */
    Optional<Duration> socketTimeout() {
        return socketTimeout;
    }

    /** @throws ReadOnlyException if no server takes writes, and one of them answers */
    Connection connect(Timeouts timeouts) throws SQLException {
        SQLException failure = null;
        int first = current;
        for (int i = 0; i < urls.size(); i++) {
            int server = (first + i) % urls.size();
            try {
                return adopt(server, open(urls.get(server), timeouts));
            } catch (SQLException e) {
                if (failure == null || e instanceof ReadOnlyException) {
                    failure = e;
                }
            }
        }
        throw requireNonNull(failure);
    }

    /** For the libraries that want one. It keeps no pool. */
    @SuppressWarnings("serial")
    DataSource source(Timeouts timeouts) {
        return new PGSimpleDataSource() {
            @Override
            public Connection getConnection() throws SQLException {
                return connect(timeouts);
            }
        };
    }

    /** Ends every connection, also one that is only being made. */
    synchronized void close() {
        closed = true;
        abortAll();
    }

    private Connection open(String url, Timeouts timeouts) throws SQLException {
        Connection connection = DriverManager.getConnection(url, properties);
        try {
            PGConnection driver = connection.unwrap(PGConnection.class);
            int threshold = driver.getPrepareThreshold();
            driver.setPrepareThreshold(0);
            long backend = new Sql(connection)
                    .number("SELECT pg_backend_pid() WHERE current_setting('transaction_read_only') = 'off'");
            if (backend == 0) {
                throw new ReadOnlyException();
            }
            // A pooler makes up the id at login. Behind one, a named statement may be missing in the next transaction.
            if (backend == driver.getBackendPID()) {
                driver.setPrepareThreshold(threshold);
            }
            connection.setNetworkTimeout(
                    Runnable::run, Math.clamp(timeouts.reply().toMillis(), 0, Integer.MAX_VALUE));
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    /** A former primary may have vanished without a word, and then those who wait for it are freed here. */
    private synchronized Connection adopt(int server, Connection connection) throws SQLException {
        if (server != current) {
            abortAll();
        }
        for (Connection earlier : List.copyOf(connections)) {
            if (earlier.isClosed()) {
                connections.remove(earlier);
            }
        }
        current = server;
        connections.add(connection);
        if (closed) {
            abortAll();
        }
        return connection;
    }

    private void abortAll() {
        for (Connection connection : connections) {
            try {
                connection.abort(Runnable::run);
            } catch (SQLException e) {
                LOG.debug("A connection could not be ended", e);
            }
        }
        connections.clear();
    }
}
