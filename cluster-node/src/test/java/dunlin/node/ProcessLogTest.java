package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.storage.PostgresServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** What real processes print at debug level, on PostgreSQL with a password, when the packaged launcher starts them. */
class ProcessLogTest {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    /** Every secret has this in it. */
    private static final String SECRET = "hunter2";

    private static final String API_KEY = "write-" + SECRET;
    private static final String READ_KEY = "read-" + SECRET;
    private static final String PASSWORD = "data_" + SECRET;

    private static Path launcher;
    private static String database;

    @TempDir
    Path folder;

    private final List<Process> launched = new ArrayList<>();

    private record Run(Process process, Path file) {
        String log() throws IOException {
            return Files.readString(file);
        }

        int status() {
            await().atMost(PATIENCE).until(() -> !process.isAlive());
            return process.exitValue();
        }

        List<JsonNode> events() throws IOException {
            List<JsonNode> events = new ArrayList<>();
            for (String line : log().lines().toList()) {
                JsonNode event = JSON.readTree(line);
                assertThat(event.fieldNames())
                        .toIterable()
                        .startsWith("time", "level", "logger", "thread", "node", "message");
                events.add(event);
            }
            return events;
        }
    }

    @BeforeAll
    static void install(@TempDir Path home) throws IOException, SQLException {
        launcher = Installation.make(home.resolve("my apps"));
        String url = PostgresServer.createDatabase();
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE ROLE logged SUPERUSER LOGIN PASSWORD '" + PASSWORD + "'");
        }
        database = url.replaceFirst("\\?.*", "?user=logged&password=" + PASSWORD);
    }

    @AfterEach
    void killWhatIsLeft() {
        for (Process process : launched) {
            List<ProcessHandle> children = process.children().toList();
            process.destroyForcibly();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    @Test
    void aClusterPrintsOnlyJsonAndNoSecret() throws IOException {
        Run cluster = launch("cluster", "--nodes=1", "--log-format=json", "--jdbc-url=" + database);
        await().atMost(PATIENCE)
                .until(() -> !cluster.process().isAlive() || cluster.log().contains("}]}\n"));
        assertThat(cluster.log()).contains("is ready as a cluster of 1");
        JsonNode banner = JSON.readTree(cluster.log()
                .lines()
                .filter(line -> line.contains("is ready as"))
                .findFirst()
                .orElseThrow());
        JsonNode node = banner.at("/nodes/0");
        assertThat(banner.path("console").asText()).isEqualTo(node.path("http").asText() + "/console/");
        ProcessHandle child = ProcessHandle.of(node.path("pid").asLong()).orElseThrow();
        // ProcessHandle cuts a command line short.
        assertThat(Files.readString(Path.of("/proc", Long.toString(child.pid()), "cmdline")))
                .contains("--log-format=JSON")
                .doesNotContain(SECRET);
        try (var client = new Jedis(URI.create(node.path("resp").asText()), (int) PATIENCE.toMillis())) {
            client.auth(API_KEY);
            assertThat(client.vadd(READ_KEY, new float[] {1, 0}, PASSWORD)).isTrue();
        }

        cluster.process().destroy();
        assertThat(cluster.status()).as(cluster.log()).isZero();
        assertThat(cluster.log()).containsOnlyOnce("is ready as").doesNotContain(SECRET);
        assertThat(cluster.events())
                .anyMatch(event -> event.path("logger").asText().startsWith("org.flywaydb"))
                .anyMatch(event -> event.path("message").asText().equals("Stopped")
                        && event.path("node").asText().equals("node-1"));
    }

    /** The server quotes the name of a missing database, and the driver, the pool and Flyway pass that on. */
    @Test
    void aStartFailureThatQuotesThePasswordHidesItInBothFormats() throws IOException {
        String url = "--jdbc-url=" + database.replaceFirst("/\\w+\\?", "/" + PASSWORD + "?");
        Run text = launch("serve", url);
        Run json = launch("cluster", "--nodes=1", "--log-format=json", url);

        assertThat(List.of(text.status(), json.status())).containsOnly(1);
        assertThat(text.log())
                .containsPattern("(?m)^  .*PSQLException.*\"\\*\\*\\*\"")
                .containsPattern("(?m)^dunlin: cannot open the database: .*\"\\*\\*\\*\"")
                .doesNotContain(SECRET);
        assertThat(json.log()).doesNotContain(SECRET);
        assertThat(json.events())
                .anyMatch(event -> event.path("exception").asText().contains("PSQLException"));
        assertThat(json.events().getLast().path("message").asText())
                .matches("node-1 did not start: cannot open the database: .*\"\\*\\*\\*\".*");
    }

    private Run launch(String... arguments) throws IOException {
        Path home = Files.createTempDirectory(folder, "run");
        var builder = new ProcessBuilder(launcher.toString(), arguments[0], "--log-level=debug");
        builder.command().addAll(List.of(arguments).subList(1, arguments.length));
        Map<String, String> variables = builder.environment();
        variables.keySet().retainAll(List.of("PATH"));
        variables.put("JAVA_HOME", System.getProperty("java.home"));
        // With these Pekko prints straight to standard output, and prints its settings.
        variables.put(
                "DUNLIN_JAVA_OPTS",
                NodeProcess.QUICK_START + " -Dpekko.stdout-loglevel=DEBUG -Dpekko.log-config-on-start=on");
        variables.put("DUNLIN_API_KEY", API_KEY);
        variables.put("DUNLIN_READ_KEY", READ_KEY);
        for (String port : List.of("RESP", "HTTP", "MANAGEMENT", "CLUSTER")) {
            variables.put("DUNLIN_" + port + "_PORT", "0");
        }
        Path log = home.resolve("log");
        Process process = builder.directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        launched.add(process);
        return new Run(process, log);
    }
}
