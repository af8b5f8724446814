package dunlin.postgres;

import static dunlin.postgres.Daemon.awaitThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Sql;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PgBouncerTest extends ServerSuite {
    /** The fewest with which a node can create its tables. */
    private static final int BACKENDS = 3;

    /** More than it takes for the driver to prepare a statement on the server. */
    private static final int REPEATS = 12;

    private static final String SETTINGS = "SELECT concat_ws(' ', current_setting('synchronous_commit'),"
            + " current_setting('statement_timeout'), current_setting('idle_in_transaction_session_timeout'),"
            + " current_setting('transaction_isolation'))";

    private PgBouncer bouncer;

    @BeforeAll
    static void requirePgBouncer() {
        assumeTrue(PgBouncer.program().isPresent(), "pgbouncer is not installed");
    }

    @BeforeEach
    void startPgBouncer() throws IOException {
        bouncer = new PgBouncer(
                newPlace(), SERVER.place(), BACKENDS, FOLDER.resolve(name), FOLDER.resolve("pgbouncer.log"));
    }

    @AfterEach
    void stopPgBouncer() {
        bouncer.close();
    }

    private String pooledUrl() {
        return Place.url(name, bouncer.place());
    }

    @Test
    void everyTransactionHasItsSettingsAndLeavesNoneBehind() throws SQLException {
        for (String url : List.of(url(), pooledUrl())) {
            try (Database database = Database.open(url)) {
                Sql.Work<List<String>> twice = sql -> Stream.concat(
                                sql.list(SETTINGS, row -> row.getString(1)).stream(),
                                sql.list(SETTINGS, row -> row.getString(1)).stream())
                        .toList();
                for (int i = 0; i < REPEATS; i++) {
                    assertThat(database.write(twice)).containsOnly("on 18s 15s read committed");
                    assertThat(database.read(twice)).allMatch(settings -> settings.startsWith("on 18s 15s"));
                }
                long prepared = database.read(sql -> sql.number("SELECT COUNT(*) FROM pg_prepared_statements"));
                assertThat(prepared > 0).as("prepared statements").isEqualTo(url.equals(url()));
            }
        }
        try (Connection other = DriverManager.getConnection(pooledUrl() + "&prepareThreshold=0")) {
            for (int i = 0; i < BACKENDS; i++) {
                assertThat(Server.run(other, SETTINGS)).containsExactly("off 0 0 repeatable read");
            }
        }
    }

    @Test
    void acknowledgedWritesOutliveACrashOfAServerThatDoesNotSyncByDefault() {
        try (Database database = Database.open(pooledUrl())) {
            for (int i = 0; i < REPEATS; i++) {
                List<Object[]> row = List.<Object[]>of(new Object[] {i});
                database.write(sql -> sql.batch("INSERT INTO db_flush (db, up_to) VALUES (?, 0)", row));
            }
            SERVER.stop(Server.Shutdown.IMMEDIATE);
        }
        SERVER.start();
        assertThat(run("SELECT db FROM db_flush")).hasSize(REPEATS);
    }

    @Test
    void nodesThatStartAtOnceCreateTheTablesOnceAndKeepNoLock() {
        List<CompletableFuture<Database>> starts = IntStream.range(0, 2 * BACKENDS)
                .mapToObj(_ -> onNewThread(() -> Database.open(pooledUrl())))
                .toList();
        starts.forEach(start -> start.join().close());

        assertThat(run("SELECT id FROM cluster_identity")).hasSize(1);
        assertThat(run("SELECT version FROM cluster_format")).hasSize(1);
        assertThat(run("SELECT pid FROM pg_locks WHERE locktype = 'advisory'")).isEmpty();
    }

    @Test
    void disconnectEndsAHungTransactionAndNoOtherBackend() {
        try (Database hung = Database.open(pooledUrl());
                Database other = Database.open(pooledUrl())) {
            // Each backend now bears the name of the node that is going to hang.
            for (int i = 0; i < BACKENDS; i++) {
                hung.read(sql -> sql.number("SELECT 1"));
            }
            CompletableFuture<Integer> woken = new CompletableFuture<>();
            CompletableFuture<Integer> write = onNewThread(() ->
                    hung.write(sql -> sql.update("UPDATE cluster_settings SET max_transfers = 7") + woken.join()));
            String inTransaction = "state = 'idle in transaction' AND query LIKE 'UPDATE%'";
            awaitThat("the lock", () -> backends(inTransaction) == 1);
            String bystanders = "SELECT pid FROM pg_stat_activity WHERE datname = '" + name + "' AND state = 'idle'";
            List<String> before = SERVER.run(bystanders);
            Sql.Work<Integer> update = sql -> sql.update("UPDATE cluster_settings SET max_transfers = 5");

            awaitThat("the end of the transaction", () -> {
                other.disconnect(hung.node());
                return backends(inTransaction) == 0;
            });

            assertThat(SERVER.run(bystanders)).hasSize(BACKENDS - 1).containsAll(before);
            assertThat(other.urgent().write(update)).isOne();
            woken.complete(0);
            assertThatThrownBy(write::join).hasCauseInstanceOf(StorageException.class);
            assertThat(run("SELECT max_transfers FROM cluster_settings")).containsExactly("5");
        }
    }
}
