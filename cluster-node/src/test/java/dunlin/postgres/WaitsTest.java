package dunlin.postgres;

import static dunlin.postgres.Daemon.awaitThat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.persistence.StorageException;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.GroupCommit;
import dunlin.persistence.database.Sql;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Roster;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What becomes of work that a server keeps waiting. */
class WaitsTest extends ServerSuite {
    private static final int POOL = 24;
    private static final String IMPATIENT = "&socketTimeout=2";
    private static final Sql.Work<Long> COUNT = sql -> sql.number("SELECT COUNT(*) FROM journal");

    private Connection lockJournal() throws SQLException {
        Connection connection = SERVER.connect(name);
        connection.setAutoCommit(false);
        Server.run(connection, "LOCK TABLE journal");
        return connection;
    }

    @Test
    void statementThatTimesOutEndsOnTheServerAndFailsItsWholeGroupAtOnce() throws SQLException {
        try (Database database = Database.open(url() + IMPATIENT);
                Connection _ = lockJournal()) {
            CompletableFuture<Long> read = onNewThread(() -> database.read(COUNT));
            List<Runnable> tasks = new ArrayList<>();
            GroupCommit commits = new GroupCommit(database, tasks::add);
            AtomicInteger attempts = new AtomicInteger();
            Sql.Work<Long> counted = sql -> attempts.incrementAndGet() + COUNT.run(sql);
            List<CompletableFuture<Long>> all = List.of(read, commits.submit(0, counted), commits.submit(0, counted));
            tasks.forEach(Runnable::run);

            assertThat(all)
                    .allSatisfy(each -> assertThatThrownBy(each::join)
                            .matches(failure -> StorageException.is(failure, StorageException.Kind.UNAVAILABLE)));
            awaitThat("the statements to end", () -> backends("wait_event_type = 'Lock'") == 0);
            assertThat(attempts).as("a second one may follow a late reply").hasValueBetween(1, 2);
            assertThat(database.isAway()).isFalse();
        }
    }

    @Test
    void commitThatWaitsForAMissingStandbyStaysHiddenAndNoOtherJoinsIt() {
        try (Database database = Database.open(url() + IMPATIENT)) {
            Sql.Work<Integer> insert = sql -> sql.update("INSERT INTO drained_folder VALUES (random())");
            SERVER.requireStandby(true);
            try {
                CompletableFuture<Integer> write = onNewThread(() -> database.write(insert));
                awaitThat("an outage", () -> {
                    database.probe();
                    return database.isAway();
                });
                assertThatThrownBy(write::join)
                        .matches(failure -> StorageException.is(failure, StorageException.Kind.OUTCOME_UNKNOWN));
                assertThatThrownBy(() -> database.write(insert)).hasMessageContaining("unavailable");
                assertThat(new ClusterTables(database, _ -> {}).later(() -> 1))
                        .as("work whose threads are all taken")
                        .isCompletedExceptionally();
                assertThat(backends("wait_event = 'SyncRep'")).isOne();
                assertThat(run("SELECT * FROM drained_folder")).isEmpty();
            } finally {
                SERVER.requireStandby(false);
            }
            awaitThat("the end of the outage", () -> {
                database.probe();
                return !database.isAway();
            });
            assertThat(database.write(insert)).isOne();
        }
    }

    @Test
    void busyPoolIsNoOutageAndHoldsUpNoHeartbeat() throws SQLException {
        try (Database database = Database.open(url() + "&socketTimeout=120");
                Connection lock = lockJournal()) {
            ClusterTables tables = new ClusterTables(database, Runnable::run);
            Roster roster = tables.roster();
            long self = database.node();
            assertThat(roster.found(identity(self))).isTrue();
            assertThat(roster.join(identity(1), self)).isTrue();
            List<CompletableFuture<Long>> reads = IntStream.range(0, POOL + 2)
                    .mapToObj(_ -> onNewThread(() -> database.read(COUNT)))
                    .toList();
            awaitThat("a full pool", () -> backends("wait_event_type = 'Lock'") == POOL);

            assertThat(roster.beat(self, new Roster.Load(0, 0, 0, 0), 0)).isOne();
            assertThat(tables.flushes().marks()).isEmpty();
            assertThat(roster.depose(self, List.of(1L))).isTrue();
            assertThat(roster.expel(roster.read().getFirst())).isTrue();
            awaitThat("a longer wait than an outage takes to be noticed", () -> {
                database.probe();
                return database.longestWait().compareTo(Duration.ofMillis(3500)) > 0;
            });
            assertThat(database.isAway()).isFalse();
            assertThat(reads).noneMatch(CompletableFuture::isDone);

            lock.rollback();
            assertThat(reads).allMatch(read -> read.join() == 0);
            assertThat(database.longestWait()).isZero();
        }
    }

    private static Roster.Identity identity(long id) {
        return new Roster.Identity(id, id, "node-" + id, "127.0.0.1:1", List.of(), "folder-" + id, "lock", "1");
    }
}
