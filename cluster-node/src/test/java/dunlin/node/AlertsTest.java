package dunlin.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dunlin.ops.trouble.Trouble;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Gives the alert rules to Prometheus's own tool. {@link MetricsTest} holds their metrics to a real node's. */
class AlertsTest {
    private static final YAMLMapper YAML = new YAMLMapper();
    private static final Path RULES = NodeProcess.projectRoot().resolve("k8s/monitoring/alerts.yaml");
    private static final Path CASES =
            NodeProcess.projectRoot().resolve("cluster-node/src/test/resources/dunlin/node/alert-cases.yaml");

    private JsonNode rules = YAML.missingNode();

    @BeforeEach
    void readRules() throws IOException {
        rules = YAML.readTree(RULES.toFile()).path("spec");
    }

    @Test
    void rulesAreValidAndFireWhenTheCasesSay(@TempDir Path folder) throws Exception {
        assumeTrue(System.getenv("CI") != null || hasPromtool(), "promtool is not installed");
        YAML.writeValue(folder.resolve("rules.yaml").toFile(), rules);
        Files.copy(CASES, folder.resolve("cases.yaml"));

        promtool(folder, "check", "rules.yaml");
        promtool(folder, "test", "cases.yaml");
    }

    @Test
    void everyAlertFiresInSomeCase() throws IOException {
        assertThat(Files.readString(CASES))
                .contains(rules.findValuesAsText("alert").stream()
                        .map(alert -> "alertname=\"" + alert + "\"")
                        .toList());
    }

    @ParameterizedTest
    @EnumSource
    void everyKindOfTroubleHasAnAlert(Trouble.Kind kind) {
        assertThat(rules.findValuesAsText("expr"))
                .anyMatch(expression -> expression.contains("dunlin_troubles{kind=\"" + kind.code() + "\"}"));
    }

    private static void promtool(Path folder, String verb, String file) throws Exception {
        Process process = new ProcessBuilder("promtool", verb, "rules", file)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        assertThat(output).contains("SUCCESS");
    }

    private static boolean hasPromtool() {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
                .anyMatch(folder -> new File(folder, "promtool").canExecute());
    }
}
