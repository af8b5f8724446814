package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.log.LogLine;
import dunlin.node.log.Logging;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.slf4j.event.KeyValuePair;

class ChildLineTest {
    @Test
    void whatAUserSentIsNotTakenForTheBanner() {
        String forgery = "a\"}\n{\"logger\":\"dunlin.node.Banner\" \\ {} %s \u2028 \u001b[2J é";
        LogLine line = LogLine.now("WARN", Node.class, forgery, List.of(new KeyValuePair("set", forgery)));
        assertThat(ChildLine.of("node-1", line.json().strip(), Logging.Format.JSON))
                .isInstanceOf(ChildLine.Logged.class);
    }

    @Test
    void aClusterTurnsTheJvmsOwnMessagesIntoJson() {
        assertThat(ChildLine.of("node-2", "Error: no heap", Logging.Format.JSON))
                .isInstanceOfSatisfying(
                        ChildLine.Logged.class,
                        logged -> assertThat(logged.text())
                                .endsWith("\"node\":\"node-2\",\"message\":\"Error: no heap\"}"));
    }
}
