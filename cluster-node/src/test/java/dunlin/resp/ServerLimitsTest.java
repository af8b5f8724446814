package dunlin.resp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.net.SocketException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One node with low limits, on the NIO transport, which no other test uses where epoll is to be had. */
class ServerLimitsTest {
    private static final int CONNECTIONS = 12;
    private static final int REQUEST_BYTES = 8 << 20;

    private static NodeProcess node;

    private final String key = Wire.freshKey();

    @BeforeAll
    static void startNode(@TempDir Path data) {
        node = NodeProcess.start(
                data,
                Map.of("DUNLIN_JAVA_OPTS", "-Xmx192m -Dio.netty.transport.noNative=true"),
                "--max-connections=" + CONNECTIONS,
                "--max-request-bytes=" + REQUEST_BYTES,
                "--max-output-bytes=" + (1 << 20),
                "--max-dimensions=8");
    }

    @AfterAll
    static void stopNode() {
        node.close();
    }

    @AfterEach
    void nodeStillServesAndHasForgottenItsClients() {
        await().ignoreExceptions().untilAsserted(() -> {
            try (Wire wire = connect()) {
                assertThat(wire.call("INFO clients")).contains("connected_clients:1\r\n");
            }
        });
        assertThat(node.log()).doesNotContain("ERROR");
    }

    private static Wire connect() throws IOException {
        return new Wire(node.respPort());
    }

    private static void closeAll(List<Wire> wires) throws IOException {
        for (Wire wire : wires) {
            wire.close();
        }
    }

    @Test
    void clientPastTheLimitIsToldSo() throws IOException {
        List<Wire> wires = new ArrayList<>();
        for (int i = 0; i < CONNECTIONS; i++) {
            wires.add(connect());
            assertThat(wires.getLast().call("PING")).isEqualTo("+PONG");
        }
        try (Wire extra = connect()) {
            assertThat(extra.send("PING").readUntilClosed()).containsExactly("-ERR max number of clients reached");
        }
        closeAll(wires);
    }

    @Test
    void clientThatSendsAllOfAnOversizedRequestStillReadsTheError() throws IOException {
        try (Wire wire = connect()) {
            wire.send("ECHO " + "x".repeat(REQUEST_BYTES));
            assertThat(wire.readUntilClosed())
                    .containsExactly(
                            "-ERR Protocol error: invalid bulk length: the limit on a request is 8388608 bytes");
        }
    }

    @Test
    void oversizedTransactionRunsNothing() throws IOException {
        String add = "VADD " + key + " VALUES 1 1 a SETATTR " + "x".repeat(REQUEST_BYTES / 2);
        try (Wire wire = connect()) {
            assertThat(wire.callAll("MULTI", add, add, "EXEC", "EXISTS " + key))
                    .containsExactly(
                            "+OK",
                            "+QUEUED",
                            "-ERR the transaction is too large: the limit is 8388608 bytes",
                            "-EXECABORT Transaction discarded because of previous errors.",
                            ":0");
        }
    }

    @Test
    void vectorPastTheLimitIsRefusedByName() throws IOException {
        try (Wire wire = connect()) {
            assertThat(wire.callAll("VADD " + key + " XB8 123456789 a", "VADD " + key + " XB8 12345678 a"))
                    .containsExactly("-ERR invalid vector specification: 9 dimensions, and the limit is 8", ":1");
        }
    }

    @Test
    void largeRequestsCannotTogetherFillTheHeap() throws IOException {
        String word = "x".repeat(REQUEST_BYTES - 100);
        String unfinished = "*3\r\n$4\r\nPING\r\n$" + word.length() + "\r\n" + word + "\r\n";
        List<Wire> wires = new ArrayList<>();
        for (int i = 0; i < CONNECTIONS - 1; i++) {
            wires.add(connect().sendRaw(unfinished));
        }
        List<String> replies = new ArrayList<>();
        for (Wire wire : wires) {
            replies.add(wire.sendRaw("$0\r\n\r\n").read().toString());
        }
        closeAll(wires);
        assertThat(replies)
                .contains("-OOM the node has no room for another large request just now")
                .isSubsetOf(
                        "-ERR wrong number of arguments for 'ping' command",
                        "-TRYAGAIN the node's heap is taken by other requests just now; try again",
                        "-OOM the node has no room for another large request just now");
    }

    @Test
    void manyLoadersAreSlowedRatherThanRefused() throws Exception {
        String[] adds = new String[150];
        Arrays.fill(adds, "VADD " + key + " VALUES 1 1 a SETATTR " + "x".repeat(100_000));
        Callable<List<String>> loader = () -> {
            try (Wire wire = connect()) {
                return wire.callAll(adds);
            }
        };
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (Future<List<String>> replies : threads.invokeAll(Collections.nCopies(CONNECTIONS - 2, loader))) {
                assertThat(replies.get()).isSubsetOf(":0", ":1");
            }
        }
    }

    @Test
    void clientThatNeverReadsIsDropped() throws IOException {
        String echo = "ECHO " + "x".repeat(100_000);
        try (Wire wire = connect()) {
            assertThatThrownBy(() -> {
                        for (int i = 0; i < 10_000; i++) {
                            wire.send(echo);
                        }
                    })
                    .isInstanceOf(SocketException.class);
        }
        assertThat(node.log()).contains("left too many replies unread");
    }

    @Test
    void replyPastTheLimitOnUnreadBytesWaitsForItsClient() throws IOException {
        String name = "x".repeat(2000);
        String echo = "y".repeat(100_000);
        try (Wire wire = connect()) {
            wire.call("VADD " + key + " VALUES 1 1 " + name);
            // More than the sockets hold is sent behind it, before a byte is read.
            wire.send("VRANDMEMBER " + key + " -10000")
                    .send(Collections.nCopies(100, "VISMEMBER " + key + " " + echo)
                            .toArray(String[]::new));

            assertThat(wire.read().items())
                    .hasSize(10_000)
                    .allMatch(item -> item.text().equals(name));
            assertThat(wire.read(100)).containsOnly(":0");
        }
    }

    @Test
    void clientThatHalfClosesGetsItsReplies() throws IOException {
        try (Wire wire = connect()) {
            wire.send("VADD " + key + " VALUES 1 1 a", "VCARD " + key).halfClose();
            assertThat(wire.readUntilClosed()).containsExactly(":1", ":1");
        }
    }
}
