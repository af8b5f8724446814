package dunlin.http;

import static dunlin.http.RawConnection.chunk;
import static dunlin.http.RawConnection.exchange;
import static dunlin.http.RawConnection.head;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.node.NodeProcess;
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
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a node of its own with small limits, and uses no pooled connection, which would keep a place. */
class TransportLimitsTest {
    private static final int CONNECTIONS = 24;
    private static final int REQUEST_BYTES = 6 << 20;
    private static final int OUTPUT_BYTES = 3 << 20;

    private static NodeProcess node;
    private static Api api;

    private final String set = Api.newSet();

    @BeforeAll
    static void start(@TempDir Path data) throws Exception {
        node = NodeProcess.start(
                data,
                Map.of("DUNLIN_JAVA_OPTS", "-Xmx192m -Ddunlin.http.body-timeout=4s"),
                "--max-connections=" + CONNECTIONS,
                "--max-request-bytes=" + REQUEST_BYTES,
                "--max-output-bytes=" + OUTPUT_BYTES);
        api = new Api(node.httpPort());
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void bodyMayFillTheLimitButNotPassIt() throws IOException {
        String body = "{\"dimensions\": 1}";
        String full = body + " ".repeat(REQUEST_BYTES - body.length());
        String chunked = head("PUT", set, "Transfer-Encoding: chunked");

        send("PUT", set, full + " ").isProblem(413, "body-too-large", "body");
        exchange(api, chunked + chunk(full) + chunk(" ")).isProblem(413, "body-too-large", "body");
        exchange(api, chunked + Integer.toHexString(REQUEST_BYTES + 1) + "\r\n")
                .isProblem(413, "body-too-large", "body");
        send("GET", set, "").isProblem(404, "not-found", "set");

        send("PUT", set, full).ok();
        exchange(api, chunked + chunk(full) + chunk("")).ok();
    }

    @Test
    void clientThatSendsEverythingBeforeItReadsStillGetsTheRefusal() throws IOException {
        String piece = " ".repeat(REQUEST_BYTES);

        send("PUT", set, piece.repeat(6)).isProblem(413, "body-too-large", "body");
        exchange(
                        api,
                        head("PUT", set, "Transfer-Encoding: chunked")
                                + chunk(piece).repeat(6)
                                + chunk(""))
                .isProblem(413, "body-too-large", "body");
    }

    @Test
    void stalledBodiesFillTheBudgetOnlyUntilTheyTimeOut() throws Exception {
        String head = head("PUT", set, "Content-Length: " + REQUEST_BYTES);
        String allButTheEnd = "{\"dimensions\": 1" + " ".repeat(REQUEST_BYTES - 17);
        Callable<String> stalled =
                () -> exchange(api, head + allButTheEnd).json().get("code").asText();

        // Sixteen of them are more than the budget, which is half of the heap.
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            assertThat(threads.invokeAll(Collections.nCopies(16, stalled)))
                    .map(Future::resultNow)
                    .containsOnly("body-timeout", "unavailable");
        }

        exchange(api, head + allButTheEnd + "}").ok();
    }

    @Test
    void replyPastTheLimitNamesWhatToLower() throws IOException {
        String body = "{\"vector\": [1], \"attributes\": {\"s\": \"" + "x".repeat(OUTPUT_BYTES / 4) + "\"}}";
        for (int i = 0; i < 4; i++) {
            send("PUT", set + "/elements/" + i, body).ok();
        }

        send("GET", set + "/elements", "").isProblem(400, "over-limit", "limit");
        send("POST", set + "/search", "{\"vector\": [1], \"withAttributes\": true}")
                .isProblem(400, "over-limit", "count");
        assertThat(send("GET", set + "/elements?limit=3", "").ids()).hasSize(3);
    }

    @Test
    void vectorsThatCannotFitAreRefusedBeforeTheyAreRead() throws IOException {
        String body = "{\"vector\": [" + "1,".repeat(65_535) + "1]}";
        for (int i = 0; i < 13; i++) {
            send("PUT", set + "/elements/" + i, body).ok();
        }
        String search = "{\"element\": \"0\", \"count\": 1000, \"withVectors\": true}";

        assertThat(send("GET", set + "/elements", "").isProblem(400, "over-limit", "limit"))
                .contains("13 of");
        assertThat(send("POST", set + "/search", search).isProblem(400, "over-limit", "count"))
                .contains("13 of");
        assertThat(send("GET", set + "/elements?limit=11", "").ids()).hasSize(11);
    }

    @Test
    void connectionPastTheLimitIsTurnedAwayUntilAnotherCloses() throws IOException {
        String request = head("GET", "/v1/sets");
        List<RawConnection> open = new ArrayList<>();
        try {
            // Places that other tests held come free a moment after their sockets close.
            await().pollInterval(Duration.ofMillis(10)).until(() -> {
                RawConnection connection = new RawConnection(api);
                if (connection.write(request).read().status() == 200) {
                    open.add(connection);
                } else {
                    connection.close();
                }
                return open.size() == CONNECTIONS;
            });

            Answer refused = exchange(api, request);

            refused.isProblem(503, "too-many-connections", "");
            assertThat(refused.headers()).containsEntry("connection", "close").containsKey("retry-after");
            open.getFirst().write(request).read().ok();
        } finally {
            for (RawConnection connection : open) {
                connection.close();
            }
        }
        await().until(() -> exchange(api, request).status() == 200);
    }

    private static Answer send(String method, String target, String body) throws IOException {
        return exchange(api, head(method, target, "Content-Length: " + body.length()) + body);
    }
}
