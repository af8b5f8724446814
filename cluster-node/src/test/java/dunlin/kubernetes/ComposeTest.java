package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

class ComposeTest {
    private static final long DEFAULT_HANDOFF_SECONDS = 60;

    private static JsonNode services;
    private static List<JsonNode> nodes;

    @BeforeAll
    static void read() throws IOException {
        // Jackson's own YAML parser does not follow anchors.
        Object file = new Yaml().load(Files.readString(NodeProcess.projectRoot().resolve("compose.yaml")));
        services = new ObjectMapper().valueToTree(file).get("services");
        nodes = services.valueStream().filter(service -> service.has("build")).toList();
    }

    @Test
    void portsArePublishedOnLoopbackOnly() {
        assertThat(services.valueStream()
                        .flatMap(service -> service.path("ports").valueStream()))
                .extracting(JsonNode::asText)
                .isNotEmpty()
                .doesNotHaveDuplicates()
                .allMatch(port -> port.startsWith("127.0.0.1:"));
    }

    @Test
    void nodesHaveTheKeyWithoutWhichTheyWouldNotStart() {
        assertThat(nodes)
                .allSatisfy(node -> assertThat(
                                node.at("/environment/DUNLIN_API_KEY").asText())
                        .isNotBlank());
    }

    @Test
    void seedsAreTheAddressesOfTheThreeNodes() {
        List<String> addresses = nodes.stream()
                .map(node -> node.at("/networks/default/ipv4_address").asText() + ":17355")
                .toList();
        assertThat(addresses).hasSize(3).doesNotHaveDuplicates();
        assertThat(nodes)
                .extracting(node -> node.at("/environment/DUNLIN_JOIN").asText())
                .containsOnly(String.join(",", addresses));
    }

    @Test
    void nodesHaveTheMemoryAndTheTimeToStopThatTheyNeed() {
        for (JsonNode node : nodes) {
            Allowance.assertMemoryFits(
                    Allowance.bytes(node.get("mem_limit").asText()),
                    node.at("/environment/DUNLIN_MEMORY").asText(),
                    node.at("/environment/DUNLIN_JAVA_OPTS").asText());
            assertThat(Duration.parse("PT" + node.get("stop_grace_period").asText()))
                    .isGreaterThanOrEqualTo(Duration.ofSeconds(DEFAULT_HANDOFF_SECONDS + Allowance.CLOSING_SECONDS));
        }
    }
}
