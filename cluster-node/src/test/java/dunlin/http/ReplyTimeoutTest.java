package dunlin.http;

import static org.awaitility.Awaitility.await;

import dunlin.node.NodeProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

class ReplyTimeoutTest {
    @Test
    void writeThatOutlastsTheTimeoutHasAnUnknownOutcome(@TempDir Path data) {
        try (NodeProcess node = NodeProcess.start(data, Map.of("DUNLIN_JAVA_OPTS", "-Ddunlin.http.reply-timeout=0s"));
                Jedis jedis = new Jedis("127.0.0.1", node.respPort(), 60_000)) {
            new Api(node.httpPort())
                    .put("/v1/sets/s/elements/a", "{'vector': [1]}")
                    .isProblem(504, "outcome-unknown", "");

            await().atMost(Duration.ofMinutes(1)).until(() -> jedis.vcard("s") == 1);
        }
    }
}
