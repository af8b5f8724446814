package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.storage.PostgresServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

@Tag("alone")
class RollingUpdateTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    @Test
    void podsFindEachOtherAndAreUpgradedWithoutAnErrorOrALoss(@TempDir Path scratch) throws Exception {
        Manifest manifest = Manifest.parse(Overlay.EXTERNAL.render(scratch, PostgresServer.createDatabase()));
        try (var api = new ApiServer(manifest, scratch);
                var controller = new Controller(manifest, api, scratch)) {
            controller.create(Image.build(scratch, "1.0.0"));
            awaitOneCluster(controller, "1.0.0");

            List<Client> clients;
            try (var first = new Client(0, controller::endpoints);
                    var second = new Client(1, controller::endpoints);
                    var third = new Client(2, controller::endpoints)) {
                clients = List.of(first, second, third);
                Runnable progress = () -> clients.forEach(Client::awaitProgress);
                progress.run();
                controller.update(Image.build(scratch, "1.1.0"), progress);
            }

            awaitOneCluster(controller, "1.1.0");
            for (int i = 0; i < clients.size(); i++) {
                assertThat(clients.get(i).reconnections()).isPositive();
                try (Jedis node = controller.endpoints().get(i).connect()) {
                    clients.get(i).assertNothingIsLost(node);
                }
            }
            assertThat(api.refusals()).isEmpty();
        }
    }

    private static void awaitOneCluster(Controller controller, String version) {
        List<String> expected = controller.endpoints().stream()
                .map(pod -> pod.name() + " up " + version)
                .toList();
        assertThat(expected).hasSize(3);
        for (RunningPod pod : controller.endpoints()) {
            await().atMost(RunningPod.PATIENCE).pollDelay(Duration.ZERO).untilAsserted(() -> {
                JsonNode nodes =
                        JSON.readTree(pod.get("http", "/v1/cluster").body()).get("nodes");
                assertThat(nodes.valueStream().map(RollingUpdateTest::describe))
                        .containsExactlyInAnyOrderElementsOf(expected);
            });
        }
    }

    private static String describe(JsonNode node) {
        return node.get("name").asText() + " " + node.get("state").asText() + " "
                + node.get("version").asText();
    }
}
