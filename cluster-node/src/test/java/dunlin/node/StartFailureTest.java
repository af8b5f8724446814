package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each reason for which a node cannot start ends the real process with one line. */
class StartFailureTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"--resp-port", "--http-port", "--management-port", "--cluster-port"})
    void takenPortIsNamedWithItsFlag(String flag) throws IOException {
        try (var taken = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"))) {
            assertThat(refusal(folder, Map.of(), flag + "=" + taken.getLocalPort()))
                    .contains("127.0.0.1:" + taken.getLocalPort(), flag);
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void malformedHostIsRefused() {
        assertThat(refusal(folder, Map.of(), "--host", "two\nlines")).contains("--host", "two lines");
    }

    @Test
    void dataFolderThatCannotBeMadeIsNamed() throws IOException {
        // Permissions would not stop root.
        Path data = Files.createFile(folder.resolve("file")).resolve("data");
        assertThat(refusal(data, Map.of())).contains(data.toString());
    }

    @Test
    void missingFolderOfAnSqliteFileIsNamed() {
        Path missing = folder.resolve("missing");
        assertThat(refusal(folder, Map.of(), "--jdbc-url", "jdbc:sqlite:" + missing.resolve("sets.db")))
                .contains(missing + " is not a folder");
    }

    @Test
    void secondNodeOnAFolderIsRefusedAndTheFirstGoesOn() {
        try (var first = NodeProcess.start(folder);
                var client = first.jedis()) {
            assertThat(refusal(folder, Map.of())).contains(folder.toString());
            assertThat(client.vadd("set", new float[] {1, 0}, "a")).isTrue();
        }
    }

    @Test
    void badVariableIsNamed() {
        assertThat(refusal(folder, Map.of("DUNLIN_HTTP_PORT", "eighty"))).contains("DUNLIN_HTTP_PORT", "eighty");
    }

    @Test
    void unknownFlagIsNamedWithoutItsPassword() {
        assertThat(refusal(folder, Map.of(), "--jdbcurl", "jdbc:postgresql:db?password=hunter2"))
                .contains("--jdbcurl")
                .doesNotContain("hunter2");
    }

    @Test
    void unusableDatabaseUrlIsReportedWithoutItsPassword() {
        assertThat(refusal(folder, Map.of("DUNLIN_JDBC_URL", "jdbc:postgresql://127.0.0.1:port/a/b?password=hunter2")))
                .contains("--jdbc-url")
                .doesNotContain("hunter2");
    }

    @Test
    void badKeyIsNamedAndNotQuoted() {
        assertThat(refusal(folder, Map.of("DUNLIN_API_KEY", "my hunter2")))
                .contains("DUNLIN_API_KEY")
                .doesNotContain("hunter2");
    }

    private static String refusal(Path data, Map<String, String> variables, String... flags) {
        try (var node = NodeProcess.launch(data, variables, flags)) {
            assertThat(node.awaitExit()).as(node.log()).isIn(1, 2);
            assertThat(node.log()).hasLineCount(1).startsWith("dunlin: ").doesNotContain("Exception");
            return node.log();
        }
    }
}
