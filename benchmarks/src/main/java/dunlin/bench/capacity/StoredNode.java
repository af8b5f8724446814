package dunlin.bench.capacity;

import dunlin.bench.driver.Node;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import picocli.CommandLine.Option;

/** The flags that put a benchmark's node on PostgreSQL and an object store. */
final class StoredNode {
    @Option(
            names = "--jdbc-url",
            required = true,
            paramLabel = "URL",
            description = "An empty database, on a PostgreSQL with no other work.")
    String jdbcUrl = "";

    @Option(
            names = "--object-store",
            paramLabel = "URL",
            description = "An empty prefix, with the AWS_ variables. Without it, a scratch folder.")
    String objectStore = "";

    /** On a data folder of this name. It returns once checkpoints go to the store. */
    Node start(Scratch scratch, String folder, String javaOptions) throws IOException, InterruptedException {
        String store = objectStore.isEmpty() ? "file:" + scratch.path("objects") : objectStore;
        var node = new Node(
                scratch,
                scratch.path(folder),
                Node.Launch.jvm(javaOptions),
                Node.Ports.free(1).getFirst(),
                Map.of("DUNLIN_JDBC_URL", jdbcUrl, "DUNLIN_OBJECT_STORE", store));
        node.awaitReady();
        Wait.until("the object store is in use", () -> number("SELECT COUNT(*) FROM object_store WHERE active") == 1);
        return node;
    }

    /** Waits until a checkpoint has everything. */
    void awaitEmptyJournal() throws InterruptedException {
        Wait.until(
                "the journal is empty",
                900,
                () -> number("SELECT COUNT(*) FROM (SELECT 1 FROM journal LIMIT 1) AS event") == 0);
    }

    /** Of all the files of the database, its free room and its catalogue included. */
    long databaseBytes() throws IOException {
        return number("SELECT pg_database_size(current_database())");
    }

    long loggedBytes() throws IOException {
        return number("SELECT (pg_current_wal_insert_lsn() - '0/0')::bigint");
    }

    private long number(String query) throws IOException {
        try (Connection connection = DriverManager.getConnection(jdbcUrl);
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(query)) {
            row.next();
            return row.getLong(1);
        } catch (SQLException e) {
            throw new IOException("cannot ask PostgreSQL: SQLSTATE " + e.getSQLState(), e);
        }
    }
}
