package dunlin.release;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The databases of a PostgreSQL server that starts when the first is needed. For one thread. */
final class Databases implements AutoCloseable {
    private final Path folder;
    private @Nullable EmbeddedPostgres server;
    private int created;

    record Database(String name, String url) {}

    Databases(Path folder) {
        this.folder = folder;
    }

    /** A new database that starts as a copy of another. */
    Database create(String template) throws IOException {
        if (server == null) {
            server = EmbeddedPostgres.builder()
                    .setDataDirectory(folder)
                    .setCleanDataDirectory(false)
                    .setPGStartupWait(Duration.ofMinutes(2))
                    .setOutputRedirector(ProcessBuilder.Redirect.DISCARD)
                    .start();
        }
        String name = "site_" + ++created;
        try (Connection connection = server.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE DATABASE " + name + " TEMPLATE " + template);
        } catch (SQLException e) {
            throw new IOException(e);
        }
        return new Database(name, server.getJdbcUrl("postgres", name));
    }

    @Override
    public void close() throws IOException {
        if (server != null) {
            server.close();
        }
    }
}
