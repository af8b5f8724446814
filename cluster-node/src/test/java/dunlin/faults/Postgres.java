package dunlin.faults;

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
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A PostgreSQL server that can be stopped, and started again on the same port and data. */
final class Postgres implements AutoCloseable {
    private final Host host;
    private final int port = Host.freePort();
    private final Path data;
    private final Path log;
    private final Timeline timeline;
    private final String program;
    private volatile Process process;

    enum Shutdown {
        /** Rolls transactions back and writes a checkpoint. */
        FAST("INT"),
        /** Ends at once, so the next start is a crash recovery. */
        IMMEDIATE("QUIT");

        private final String signal;

        Shutdown(String signal) {
            this.signal = signal;
        }
    }

    Postgres(Host host, Path data, Path log, Timeline timeline) throws IOException {
        this.host = host;
        this.data = data;
        this.log = log;
        this.timeline = timeline;
        program = install();
        start();
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    /** The library unpacks the programs and makes the data folder, but can neither crash a server nor place it. */
    private String install() throws IOException {
        EmbeddedPostgres.builder()
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setRegisterShutdownHook(false)
                .setPGStartupWait(Duration.ofMinutes(2))
                .setOutputRedirector(ProcessBuilder.Redirect.DISCARD)
                .start()
                .close();
        Files.writeString(data.resolve("pg_hba.conf"), "host all all 10.77.0.0/16 trust\n", StandardOpenOption.APPEND);
        Files.writeString(
                data.resolve("postgresql.conf"), """
                listen_addresses = '%s'
                port = %d
                unix_socket_directories = ''
                dynamic_shared_memory_type = mmap
                max_connections = 300
                log_lock_waits = on
                """.formatted(host.address(), port), StandardOpenOption.APPEND);
        String lastCommand = Files.readString(data.resolve("postmaster.opts"));
        return lastCommand.substring(0, lastCommand.indexOf(" \""));
    }

    Host host() {
        return host;
    }

    String url() {
        return "jdbc:postgresql://%s:%d/postgres?user=postgres".formatted(host.address(), port);
    }

    void start() {
        List<String> command = new ArrayList<>(host.wrapper());
        if (System.getProperty("user.name").equals("root")) {
            // PostgreSQL does not run as root. The library starts it in the same way.
            command.addAll(List.of("unshare", "--user"));
        }
        command.addAll(List.of(program, "-D", data.toString()));
        try {
            process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Wait.forResult("the database to start", () -> number("SELECT 1"));
        timeline.note("the database is up");
    }

    void stop(Shutdown mode) {
        timeline.note("stopping the database: " + mode);
        Shell.signal(process.pid(), mode.signal);
        Wait.until("the database to stop", () -> !process.isAlive());
    }

    /** The first column of the first row. Throws {@link Wait.NotYet} if there is none. */
    long number(String sql) {
        List<String> values = run(sql);
        Wait.require(!values.isEmpty(), "no row for " + sql);
        return Long.parseLong(values.getFirst());
    }

    /** Gives the first column, if the statement has one. */
    List<String> run(String sql) {
        try (Connection connection = DriverManager.getConnection(url() + "&socketTimeout=30");
                Statement statement = connection.createStatement()) {
            List<String> values = new ArrayList<>();
            if (statement.execute(sql)) {
                for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
                    values.add(rows.getString(1));
                }
            }
            return values;
        } catch (SQLException e) {
            throw new Wait.NotYet(e.toString());
        }
    }

    /** No event can be committed from the return of this call until that time. */
    void lockJournalUntil(Instant end) {
        CompletableFuture<Void> over = CompletableFuture.runAsync(
                () -> run("BEGIN; LOCK TABLE journal IN EXCLUSIVE MODE; SELECT pg_sleep_until('" + end + "'); COMMIT"),
                Thread::startVirtualThread);
        String held = "SELECT COUNT(*) FROM pg_locks WHERE relation = 'journal'::regclass AND mode = 'ExclusiveLock'";
        Wait.until("the lock on the journal", () -> over.isDone() || number(held) > 0);
        timeline.note("the journal is locked until " + end);
    }

    /** The condition that selects a set's row of {@code vector_set}, or that of its first partition. */
    static String rowOf(String key) {
        String head = "db = 0 AND name = '" + key + "'::bytea AND NOT deleted";
        return Keys.partitionsOf(key) == 1
                ? head
                : "db = 16 AND (family, slot) = (SELECT family, slot FROM vector_set WHERE " + head + ")";
    }

    @Override
    public void close() {
        if (process.isAlive()) {
            stop(Shutdown.IMMEDIATE);
        }
    }
}
