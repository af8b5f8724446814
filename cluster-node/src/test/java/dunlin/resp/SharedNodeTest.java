package dunlin.resp;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a connection to the shared node, and a key that no other test uses. */
public abstract class SharedNodeTest {
    protected final String key = Wire.freshKey();
    protected Wire wire;

    protected static Wire connect() throws IOException {
        return new Wire(NodeProcess.shared().respPort());
    }

    @BeforeEach
    final void openWire() throws IOException {
        wire = connect();
    }

    @AfterEach
    final void closeWire() throws IOException {
        wire.close();
    }

    /**
     * Runs lines of {@code command => reply} one by one, with {@code KEY} standing for the test's key. A reply that
     * ends in three dots is a prefix.
     */
    protected final void expect(String script) throws IOException {
        for (String line :
                script.replace("KEY:", key + ":").replaceAll("\\bKEY\\b", key).split("\n")) {
            String[] sides = line.split(" => ", 2);
            String reply = wire.call(sides[0]);
            if (sides[1].endsWith("...")) {
                assertThat(reply).as(sides[0]).startsWith(sides[1].substring(0, sides[1].length() - 3));
            } else {
                assertThat(reply).as(sides[0]).isEqualTo(sides[1]);
            }
        }
    }
}
