package dunlin.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.params.VSimParams;

class MetricsTest {
    private static final int ELEMENTS = 2_000;
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private static NodeProcess node;

    @BeforeAll
    static void load(@TempDir Path data) {
        node = NodeProcess.start(data, "--slow-query-millis=1");
        Random random = new Random(1);
        try (Jedis client = node.jedis();
                Pipeline pipeline = client.pipelined()) {
            for (int i = 0; i < ELEMENTS; i++) {
                float[] vector = new float[64];
                for (int j = 0; j < vector.length; j++) {
                    vector[j] = random.nextFloat();
                }
                pipeline.vadd("birds\nERROR", vector, "e" + i);
            }
        }
    }

    @AfterAll
    static void stop() {
        node.kill();
    }

    @Test
    void writesShowInCommandsLatencyCommitsAndMemory() {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(node.metrics())
                        .containsEntry("dunlin_commands_total{api=\"resp\",command=\"VADD\"}", (double) ELEMENTS)
                        .containsEntry("dunlin_operation_duration_seconds_count{api=\"resp\",kind=\"write\"}", (double)
                                ELEMENTS)
                        .containsEntry("dunlin_commit_batch_operations_sum", (double) ELEMENTS)
                        .containsEntry("dunlin_link_backlog_elements", 0.0)
                        .containsEntry("dunlin_sets_loaded", 1.0)
                        .containsEntry("dunlin_database_up", 1.0)
                        .containsEntry("dunlin_cluster_nodes{state=\"up\"}", 1.0));
        Map<String, Double> series = node.metrics();
        assertThat(series.get("dunlin_commit_duration_seconds_count")).isBetween(1.0, ELEMENTS - 1.0);
        assertThat(series.get("dunlin_commit_bytes_total")).isGreaterThan(ELEMENTS * 256.0);
        assertThat(series.get("dunlin_memory_used_bytes"))
                .isBetween(ELEMENTS * 64.0, series.get("dunlin_memory_budget_bytes"));
    }

    @Test
    void whatClientsSendMakesNoSeries() {
        sendNovelties("first");
        Set<String> series = node.metrics().keySet();
        sendNovelties("second");
        assertThat(node.metrics().keySet())
                .isEqualTo(series)
                .contains(
                        "dunlin_errors_total{api=\"resp\",code=\"ERR\"}",
                        "dunlin_errors_total{api=\"http\",code=\"no-such-route\"}")
                .noneMatch(name -> name.contains("first"));
    }

    @Test
    void slowSearchIsLoggedOnOneLine() {
        try (Jedis client = node.jedis()) {
            await().atMost(PATIENCE).until(() -> {
                client.vsimByElement(
                        "birds\nERROR", "e0", new VSimParams().count(ELEMENTS).filter("!(.a ?? 0 ==\n1)"));
                return node.log().contains("search");
            });
        }
        assertThat(node.log().lines().filter(line -> line.contains("search")))
                .first()
                .asString()
                .contains("Slow query", "birds%0AERROR", "count=2000", ".a ?? 0 ==", "1)");
        assertThat(node.metrics().get("dunlin_slow_queries_total")).isPositive();
    }

    @Test
    void manualListsEveryMetricAndAlertsUseNoOther() throws IOException {
        sendNovelties("third");
        Set<String> names = node.metrics().keySet().stream()
                .map(series -> series.replaceFirst("\\{.*", ""))
                .collect(Collectors.toCollection(HashSet::new));
        assertThat(names.add("dunlin_trouble_detail"))
                .as("a healthy node lacks it")
                .isTrue();
        assertThat(metricsIn("k8s/monitoring/alerts.yaml")).isNotEmpty().isSubsetOf(names);
        assertThat(metricsIn("docs/monitoring.md").stream().map(MetricsTest::family))
                .hasSameElementsAs(names.stream().map(MetricsTest::family).toList());
    }

    private static String family(String name) {
        return name.replaceFirst("(?<=_seconds|_operations)_(bucket|count|sum|max)$", "");
    }

    private static List<String> metricsIn(String file) throws IOException {
        return Pattern.compile("\\bdunlin_\\w+")
                .matcher(Files.readString(NodeProcess.projectRoot().resolve(file)))
                .results()
                .map(MatchResult::group)
                .toList();
    }

    /** A command, a key, a path and a method that nobody has sent before. */
    private static void sendNovelties(String word) {
        try (Jedis client = node.jedis()) {
            assertThatThrownBy(() -> client.sendCommand(() -> word.getBytes(UTF_8)))
                    .hasMessageContaining("unknown command");
            assertThat(client.vcard(word)).isZero();
        }
        assertThat(node.http("GET", "/" + word).statusCode()).isEqualTo(404);
        assertThat(node.http("GET", "/v1/sets/" + word).statusCode()).isEqualTo(404);
        assertThat(node.http(word, "/v1/sets").statusCode()).isIn(405, 501);
    }
}
