package dunlin.postgres;

import static dunlin.postgres.Daemon.awaitThat;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A PostgreSQL server that can be stopped, crashed, copied to a standby and promoted. Its defaults are ones that a node
 * must override: a commit is not synced, and reaches the disk only seconds later.
 */
public final class Server implements AutoCloseable {
    private static final String SETTINGS = """
            unix_socket_directories = ''
            dynamic_shared_memory_type = mmap
            max_connections = 300
            log_lock_waits = on
            wal_level = logical
            wal_keep_size = 128MB
            synchronous_commit = off
            wal_writer_delay = 10s
            default_transaction_isolation = 'repeatable read'
            """;

    private final Place place;
    private final Path data;
    private final String program;
    private final Daemon daemon;

    public enum Shutdown {
        /** Rolls transactions back and writes a checkpoint. */
        FAST("INT"),
        /** Ends at once, so the next start is a crash recovery. */
        IMMEDIATE("QUIT");

        private final String signal;

        Shutdown(String signal) {
            this.signal = signal;
        }
    }

    private Server(Place place, Path data, Path log, String program) {
        this.place = place;
        this.data = data;
        this.program = program;
        daemon = new Daemon(
                place, log, program, "-D", data.toString(), "-h", place.address(), "-p", String.valueOf(place.port()));
        start();
    }

    /** The library unpacks the programs and makes the data folder, but can neither crash a server nor place it. */
    public static Server create(Place place, Path data, Path log) throws IOException {
        EmbeddedPostgres.builder()
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setRegisterShutdownHook(false)
                // A socket file is named by the port alone, which a run in another network namespace may have too.
                .setServerConfig("unix_socket_directories", "")
                .setPGStartupWait(Duration.ofMinutes(2))
                .setOutputRedirector(ProcessBuilder.Redirect.DISCARD)
                .start()
                .close();
        Files.writeString(
                data.resolve("pg_hba.conf"),
                "host all all 10.77.0.0/16 trust\nhost replication all 10.77.0.0/16 trust\n",
                StandardOpenOption.APPEND);
        Files.writeString(data.resolve("postgresql.conf"), SETTINGS, StandardOpenOption.APPEND);
        String lastCommand = Files.readString(data.resolve("postmaster.opts"));
        return new Server(place, data, log, lastCommand.substring(0, lastCommand.indexOf(" \"")));
    }

    public Place place() {
        return place;
    }

    public void start() {
        daemon.start();
        awaitThat("the database to start", () -> number("SELECT 1") == 1);
    }

    public void stop(Shutdown mode) {
        daemon.end(mode.signal);
    }

    /** Starts a copy that follows this server, which goes on working meanwhile. The folder must not exist. */
    public Server startStandby(Place where, Path folder, Path log) {
        try (Connection connection = connect("postgres")) {
            BaseBackup.take(connection, data, folder);
            Files.createFile(folder.resolve("standby.signal"));
            Files.writeString(
                    folder.resolve("postgresql.auto.conf"),
                    "primary_conninfo = 'host=%s port=%d user=postgres'\n".formatted(place.address(), place.port()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
        return new Server(where, folder, log, program);
    }

    /** From now on a commit that is synced waits for a standby, whether there is one or not. */
    public void requireStandby(boolean required) {
        run("ALTER SYSTEM SET synchronous_standby_names = '" + (required ? "*" : "") + "'");
        run("SELECT pg_reload_conf()");
        awaitThat(
                "the new setting",
                () -> run("SHOW synchronous_standby_names").getFirst().isEmpty() != required);
        // It is the checkpointer that tells the other processes.
        run("CHECKPOINT");
    }

    /** Returns once the standby has every commit that was acknowledged, and will have all later ones. */
    public void makeStandbySynchronous() {
        awaitThat(
                "the standby", () -> number("SELECT COUNT(*) FROM pg_stat_replication WHERE state = 'streaming'") > 0);
        requireStandby(true);
        String flushed = "SELECT COUNT(*) FROM pg_stat_replication WHERE sync_state = 'sync' AND flush_lsn >= '%s'"
                .formatted(run("SELECT pg_current_wal_flush_lsn()").getFirst());
        awaitThat("the standby to catch up", () -> number(flushed) > 0);
    }

    public void promote() {
        run("SELECT pg_promote()");
    }

    /** A connection of the caller's own, whose commits are synced. */
    public Connection connect(String database) throws SQLException {
        return DriverManager.getConnection(Place.url(database, place) + "&connectTimeout=2&socketTimeout=60"
                + "&options=-c%20synchronous_commit=local%20-c%20default_transaction_isolation=read%5C%20committed");
    }

    /** The first column of the first row. */
    public long number(String sql) {
        return Long.parseLong(run(sql).getFirst());
    }

    public List<String> run(String sql) {
        return run("postgres", sql);
    }

    /** Gives the first column, if the statement has one. A failure is an {@link IllegalStateException}. */
    public List<String> run(String database, String sql) {
        try (Connection connection = connect(database)) {
            return run(connection, sql);
        } catch (SQLException e) {
            throw new IllegalStateException(e.toString(), e);
        }
    }

    static List<String> run(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            List<String> values = new ArrayList<>();
            if (statement.execute(sql)) {
                for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
                    values.add(rows.getString(1));
                }
            }
            return values;
        }
    }

    @Override
    public void close() {
        stop(Shutdown.IMMEDIATE);
    }
}
