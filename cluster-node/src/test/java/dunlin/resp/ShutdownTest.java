package dunlin.resp;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShutdownTest {

    @Test
    void everyWriteThatAStoppingNodeTookIsAnswered(@TempDir Path data) throws IOException {
        int answered;
        try (NodeProcess node = NodeProcess.start(data);
                Wire wire = new Wire(node.respPort());
                Wire idle = new Wire(node.respPort())) {
            assertThat(idle.call("PING")).isEqualTo("+PONG");
            // Each read makes the next write wait for a commit, so that the signal finds the pipeline half done.
            for (int i = 0; i < 5000; i++) {
                wire.send("VADD k VALUES 1 1 e" + i, "VISMEMBER k none");
            }
            assertThat(wire.read()).hasToString(":1");
            node.stop();
            List<String> replies = wire.readUntilClosed();
            assertThat(replies).isSubsetOf(":0", ":1");
            answered = 1 + Collections.frequency(replies, ":1");
            assertThat(idle.readUntilClosed()).isEmpty();
        }
        try (NodeProcess node = NodeProcess.start(data);
                Wire wire = new Wire(node.respPort())) {
            assertThat(wire.call("VCARD k")).isEqualTo(":" + answered);
        }
    }
}
