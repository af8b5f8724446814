package dunlin.overload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.http.Api;
import dunlin.node.NodeProcess;
import dunlin.resp.Frame;
import dunlin.resp.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadTimeoutTest {
    @Test
    void readThatOutlastsItsDeadlineIsStoppedOnBothApisButAWriteIsNot(@TempDir Path data) throws IOException {
        // Its 6,000 searches for a substring each read every attribute, which is 60 GB.
        String filter = String.join("||", Collections.nCopies(6000, "\"y\" in .t"));
        String reason = "the read did not finish within the limit of 200 ms";
        try (NodeProcess node = NodeProcess.start(data, "--read-timeout-millis=200", "--max-filter-bytes=1m");
                Wire wire = new Wire(node.respPort())) {
            for (int i = 0; i < 10; i++) {
                assertThat(wire.call(
                                "VADD s VALUES 1 1 e" + i + " SETATTR {\"t\":\"" + i + "x".repeat(1_000_000) + "\"}"))
                        .isEqualTo(":1");
            }
            String[] search = {"VSIM", "s", "VALUES", "1", "1", "FILTER", filter};

            assertThat(wire.sendWords(search).read()).hasToString("-TRYAGAIN " + reason);
            assertThat(new Api(node.httpPort())
                            .send(
                                    "POST",
                                    "/v1/sets/s/search",
                                    "{\"vector\": [1], \"filter\": \"" + filter.replace("\"", "\\\"") + "\"}")
                            .isProblem(503, "unavailable", ""))
                    .isEqualTo(reason);
            wire.send("MULTI").sendWords(search).send("VADD s VALUES 1 1 late").read(3);
            assertThat(wire.ask("EXEC").items()).map(Frame::toString).containsExactly("-TRYAGAIN " + reason, ":1");
            await().untilAsserted(() -> assertThat(node.metrics())
                    .containsEntry("dunlin_heap_reserved_bytes", 0.0)
                    .containsEntry("dunlin_shed_requests_total{cause=\"deadline\"}", 3.0));
        }
    }
}
