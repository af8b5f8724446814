package dunlin.overload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.http.Api;
import dunlin.node.NodeProcess;
import dunlin.resp.Frame;
import dunlin.resp.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Two nodes with 128 MiB of heap each. One owns the large set, and the other forwards what it is asked about that. */
class OverloadTest {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final int ELEMENTS = 3000;
    private static final int DIMENSIONS = 1024;
    private static final String SEARCH = "/v1/sets/large/search";

    /** Its results take 12 MiB of heap, and its reply as much again. */
    private static final String EVERYTHING = "{'element': 'e0', 'count': 1000000, 'withVectors': true}";

    /** Far more than the work that a request may do after its client has hung up. */
    private static final String MANY_SCANS =
            "{'exact': true, 'queries': [" + String.join(",", Collections.nCopies(1000, "{'element': 'e0'}")) + "]}";

    private static final String UNAVAILABLE = "dunlin_errors_total{api=\"http\",code=\"unavailable\"}";
    private static final String WAITING_FOR_TURN = "dunlin_waiting_requests{for=\"turn\"}";
    private static final String RESERVED = "dunlin_heap_reserved_bytes";

    private static final List<NodeProcess> NODES = new ArrayList<>();
    private static NodeProcess owner;

    enum Door {
        OWNER,
        FORWARDER;

        NodeProcess node() {
            return NODES.stream()
                    .filter(node -> node.equals(owner) == (this == OWNER))
                    .findFirst()
                    .orElseThrow();
        }
    }

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        var variables = Map.of("DUNLIN_JAVA_OPTS", "-Xmx128m -Ddunlin.client-lag-millis=2000");
        String database = "--jdbc-url=jdbc:sqlite:" + folder.resolve("sets.db");
        NODES.add(NodeProcess.start(folder.resolve("0"), variables, database, "--node=0"));
        owner = NODES.getFirst();
        Api api = new Api(owner.httpPort());
        api.patch("/v1/cluster/settings", "{'rebalance': false}").ok();
        api.put("/v1/sets/large", "{'dimensions': " + DIMENSIONS + ", 'index': 'flat', 'replicas': 0}")
                .ok();
        try (Wire wire = new Wire(owner.respPort())) {
            add(
                    wire,
                    ELEMENTS,
                    i -> "VADD large XB8 " + "\1\2\3".repeat(DIMENSIONS).substring(i % 3, i % 3 + DIMENSIONS) + " e"
                            + i);
            api.put("/v1/sets/small", "{'dimensions': 1, 'index': 'flat', 'replicas': 0}")
                    .ok();
            add(wire, 2000, i -> "VADD small VALUES 1 1 e" + i);
        }
        NODES.add(NodeProcess.start(
                folder.resolve("1"), variables, database, "--node=1", "--join=127.0.0.1:" + owner.clusterPort()));
    }

    @AfterAll
    static void stop() {
        NODES.forEach(NodeProcess::close);
    }

    @AfterEach
    void everythingIsGivenBackAndTheHeapNeverRanOut() {
        for (NodeProcess node : NODES) {
            await().atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(node.metrics())
                            .containsEntry(RESERVED, 0.0)
                            .containsEntry(WAITING_FOR_TURN, 0.0));
            assertThat(node.log().lines().filter(line -> !line.contains("its client was too slow")))
                    .noneMatch(Pattern.compile("OutOfMemory|Exiting| ERROR ").asPredicate());
        }
    }

    @ParameterizedTest
    @EnumSource
    void repliesThatTogetherExceedTheHeapAllArrive(Door door) throws Exception {
        Callable<Long> search = () -> {
            try (Post post = new Post(door.node(), SEARCH, EVERYTHING)) {
                Post.Head head = post.readHead();
                String body = new String(post.readBody(head), ISO_8859_1);
                assertThat(head.status()).as(() -> body).isEqualTo(200);
                assertThat(body.substring(body.length() - 5)).isEqualTo("]}]}\n");
                return Pattern.compile("\"id\"").matcher(body).results().count();
            }
        };
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (Future<Long> found : threads.invokeAll(Collections.nCopies(8, search))) {
                assertThat(found.get()).isEqualTo(ELEMENTS);
            }
        }
    }

    @Test
    void clientsThatDoNotReadGiveWayToOneThatDoes() throws IOException {
        List<Post> stalled = new ArrayList<>();
        try {
            // Four fit in the budget, and a fifth does not.
            for (int i = 0; i < 4; i++) {
                stalled.add(new Post(owner, SEARCH, EVERYTHING));
                assertThat(stalled.getLast().readHead().status()).isEqualTo(200);
            }
            try (Post post = new Post(owner, SEARCH, EVERYTHING)) {
                Post.Head head = post.readHead();

                assertThat(head.status()).isEqualTo(200);
                assertThat(post.readBody(head).length).isEqualTo(head.length());
            }
            assertThat(owner.metrics().get("dunlin_shed_requests_total{cause=\"slow-client\"}"))
                    .isPositive();
        } finally {
            for (Post post : stalled) {
                post.close();
            }
        }
    }

    @Test
    void transactionThatWouldNotFitIsRefusedWhole() throws IOException {
        int commands = 100_000;
        try (Wire wire = new Wire(owner.respPort())) {
            wire.send("MULTI");
            for (int i = 0; i < commands; i++) {
                wire.send("VADD queued VALUES 2 1 " + i + " e" + i);
            }
            List<String> errors = wire.send("EXEC").read(commands + 2).stream()
                    .filter(reply -> reply.startsWith("-"))
                    .toList();

            assertThat(errors).hasSize(2);
            assertThat(errors.getFirst())
                    .startsWith("-ERR the request needs at least")
                    .contains("raise the heap");
            assertThat(errors.getLast()).startsWith("-EXECABORT");
            assertThat(wire.call("EXISTS queued")).isEqualTo(":0");
        }
    }

    @Test
    void transactionThatNearlyFillsTheBudgetRuns() throws IOException {
        int commands = 22_000;
        new Api(owner.httpPort())
                .put("/v1/sets/fits", "{'dimensions': 2, 'index': 'flat', 'replicas': 0}")
                .ok();
        try (Wire wire = new Wire(owner.respPort())) {
            wire.send("MULTI");
            for (int i = 0; i < commands; i++) {
                wire.send("VADD fits VALUES 2 1 " + i + " e" + i);
            }
            assertThat(wire.read(commands + 1)).containsOnly("+OK", "+QUEUED");

            assertThat(wire.ask("EXEC").items())
                    .hasSize(commands)
                    .allMatch(reply -> reply.text().equals("1"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void smallReadPassesAFloodOfScansWhichStopsWhenItsClientsLeave(Door door) throws IOException {
        NodeProcess node = door.node();
        double stoppedBefore = node.metrics().getOrDefault(UNAVAILABLE, 0.0);
        List<Post> flood = new ArrayList<>();
        try (Wire wire = new Wire(node.respPort())) {
            for (int i = 0; i < 2; i++) {
                flood.add(new Post(node, SEARCH, MANY_SCANS.replace("'element': 'e0'", "'element': 'e" + i + "'")));
            }
            // The line is empty for a moment between fetching the elements' vectors and searching by them.
            await().atMost(PATIENCE).pollInterval(Duration.ofMillis(10)).untilAsserted(() -> {
                assertThat(owner.metrics().get(WAITING_FOR_TURN)).isGreaterThanOrEqualTo(2);
                assertThat(wire.ask("VRANGE small - + 3").items()).hasSize(3);
                assertThat(owner.metrics().get(WAITING_FOR_TURN)).isGreaterThanOrEqualTo(2);
            });
        } finally {
            for (Post post : flood) {
                post.close();
            }
        }

        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(node.metrics()).containsEntry(UNAVAILABLE, stoppedBefore + 2));
    }

    @ParameterizedTest
    @EnumSource
    void clientThatHalfClosesStillGetsItsReplies(Door door) throws IOException {
        try (Post post = new Post(door.node(), SEARCH, EVERYTHING).halfClose();
                Wire wire = new Wire(door.node().respPort())) {
            wire.send(Collections.nCopies(100, "VSIM large ELE e0 TRUTH COUNT 1")
                            .toArray(String[]::new))
                    .halfClose();
            Post.Head head = post.readHead();

            assertThat(head.status()).isEqualTo(200);
            assertThat(post.readBody(head).length).isEqualTo(head.length());
            assertThat(wire.readUntilClosed()).hasSize(100).allMatch(reply -> reply.contains("e0"));
        }
    }

    @Test
    void filterReadsAttributesThatTogetherExceedTheHeap() throws IOException {
        String filler = "x".repeat(1_000_000);
        try (Wire wire = new Wire(owner.respPort())) {
            add(
                    wire,
                    100,
                    i -> "VADD wordy VALUES 2 1 " + i + " e" + i + " SETATTR {\"t\":\"" + filler + "<" + i + ">\"}");
            wire.sendWords("VSIM", "wordy", "ELE", "e0", "FILTER", "'<7>' in .t or '<93>' in .t");

            assertThat(wire.read().items()).extracting(Frame::text).containsExactly("e7", "e93");
            assertThat(wire.call("VSIM wordy ELE e0 COUNT 100 WITHATTRIBS"))
                    .startsWith("-ERR the request needs at least");
            assertThat(wire.ask("VSIM wordy ELE e0 COUNT 10 WITHATTRIBS").items())
                    .hasSize(20);
        }
        new Api(owner.httpPort())
                .post("/v1/sets/wordy/delete", "{\"filter\": \"\\\"x\\\" in .t\"}")
                .is("{'removed': 100}");
    }

    private static void add(Wire wire, int count, IntFunction<String> command) throws IOException {
        for (int i = 0; i < count; i++) {
            wire.send(command.apply(i));
        }
        assertThat(wire.read(count)).containsOnly(":1");
    }
}
