package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LifecycleTest {

    @Test
    void managementReportsHealthAndMembersAndChangesNothing() {
        NodeProcess node = NodeProcess.shared();
        String member = "dunlin@127.0.0.1:" + node.clusterPort();
        assertThat(node.management("DELETE", "/cluster/members/" + member).statusCode())
                .isEqualTo(405);
        assertThat(node.management("GET", "/ready").statusCode()).isEqualTo(200);
        assertThat(node.management("GET", "/alive").statusCode()).isEqualTo(200);
        assertThat(node.management("GET", "/cluster/members").body()).contains(member, "\"Up\"");
    }

    @Test
    void nodeStopsQuietlyOnSigtermAndComesBackOnTheSamePorts(@TempDir Path folder) {
        Path data = folder.resolve("not made yet");
        String[] samePorts;
        try (var node = NodeProcess.start(data);
                var client = node.jedis()) {
            client.vadd("set", new float[] {1, 2}, "a");
            assertThat(node.stop()).isZero();
            assertThat(node.log()).doesNotContainIgnoringCase("warn", "error", "scalar");
            samePorts = new String[] {
                "--resp-port=" + node.respPort(),
                "--http-port=" + node.httpPort(),
                "--management-port=" + node.managementPort(),
                "--cluster-port=" + node.clusterPort(),
                "--join=127.0.0.1:" + node.clusterPort()
            };
        }
        try (var node = NodeProcess.start(data, Map.of("DUNLIN_MAX_DIMENSIONS", "2"), samePorts);
                var client = node.jedis()) {
            assertThat("--resp-port=" + node.respPort()).isEqualTo(samePorts[0]);
            assertThat(client.vemb("set", "a")).containsExactly(1.0, 2.0);
            assertThatThrownBy(() -> client.vadd("wider", new float[] {1, 2, 3}, "a"))
                    .hasMessageContaining("dimension");
        }
    }
}
