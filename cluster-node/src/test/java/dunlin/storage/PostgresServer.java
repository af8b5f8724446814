package dunlin.storage;

import static java.lang.foreign.ValueLayout.ADDRESS;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * One PostgreSQL server for the whole run, which ends with the JVM: in a container where Docker runs, and otherwise
 * embedded. {@code DUNLIN_TEST_POSTGRES=embedded} chooses the latter without looking for Docker.
 */
public final class PostgresServer {
    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static final String URL = "jdbc:postgresql://%s:%d/%s?user=postgres&password=postgres";

    static final InetSocketAddress ADDRESS = start();

    private PostgresServer() {}

    public static String createDatabase() {
        String name = "test_" + DATABASES.incrementAndGet();
        new Tables(URL.formatted(ADDRESS.getHostString(), ADDRESS.getPort(), "postgres"))
                .execute("CREATE DATABASE " + name);
        return URL.formatted(ADDRESS.getHostString(), ADDRESS.getPort(), name);
    }

    private static InetSocketAddress start() {
        if (!"embedded".equals(System.getenv("DUNLIN_TEST_POSTGRES"))
                && DockerClientFactory.instance().isDockerAvailable()) {
            var container = new PostgreSQLContainer("postgres:17-alpine")
                    .withUsername("postgres")
                    .withPassword("postgres");
            container.start();
            return new InetSocketAddress(
                    container.getHost(), container.getMappedPort(PostgreSQLContainer.POSTGRESQL_PORT));
        }
        try {
            return new InetSocketAddress("127.0.0.1", EmbeddedPostgres.start().getPort());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
