package dunlin.postgres;

import static dunlin.postgres.Daemon.awaitThat;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.persistence.ClusterFormat;
import dunlin.persistence.database.Database;
import dunlin.persistence.database.Schema;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** PostgreSQL refuses to update or delete in a published table whose rows it cannot identify. */
class PublicationTest extends ServerSuite {
    @BeforeEach
    void publish() {
        run("CREATE PUBLICATION everything FOR ALL TABLES");
    }

    @Test
    void everyTableOfANewDatabaseCanBeChanged() {
        Database.open(url()).close();
        assertEveryTableCanBeChanged();
    }

    @Test
    void everyTableOfTheReleaseCanBeChangedWithoutANewFormat() {
        createTablesOfTheRelease();
        try (Database database = Database.open(url())) {
            assertThat(database.read(Schema::format)).isEqualTo(ClusterFormat.V1);
        }
        assertEveryTableCanBeChanged();
    }

    @Test
    void additionThatWaitsForADumpLetsOthersWriteAndALaterStartWaitsForNothing() throws SQLException {
        createTablesOfTheRelease();
        try (Connection dump = SERVER.connect(name)) {
            dump.setAutoCommit(false);
            Server.run(dump, "SELECT id FROM cluster_identity");
            CompletableFuture<Database> start = onNewThread(() -> Database.open(url()));
            awaitThat("a wait for the dump", () -> backends("wait_event_type = 'Lock'") == 1);

            run("INSERT INTO cluster_identity SELECT * FROM cluster_identity WHERE FALSE");
            assertThat(start).isNotDone();
            dump.rollback();
            start.join().close();

            Server.run(dump, "LOCK TABLE " + String.join(", ", tables()) + " IN ROW EXCLUSIVE MODE");
            Database.open(url()).close();
        }
    }

    private void createTablesOfTheRelease() {
        Flyway.configure()
                .dataSource(url(), null, null)
                .table("dunlin_schema")
                .locations("classpath:dunlin/schema/postgresql")
                .target(String.valueOf(ClusterFormat.V1.schemaVersion()))
                .load()
                .migrate();
    }

    private List<String> tables() {
        return run("SELECT tablename FROM pg_publication_tables");
    }

    private void assertEveryTableCanBeChanged() {
        assertThat(tables()).contains("cluster_identity", "cluster_format", "journal");
        run(String.join(
                ";",
                tables().stream()
                        .map(table -> "DELETE FROM " + table + " WHERE random() < 0")
                        .toList()));
    }
}
