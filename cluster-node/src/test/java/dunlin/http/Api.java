package dunlin.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.node.NodeProcess;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A client of a running node, which fails on any reply that is not valid UTF-8 or departs from the {@link Contract}. */
public record Api(int port) {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final AtomicInteger KEYS = new AtomicInteger();

    public static Api shared() {
        return new Api(NodeProcess.shared().httpPort());
    }

    /** A key that no other test uses. */
    public static String newKey() {
        return "http-" + KEYS.incrementAndGet();
    }

    /** The path of a set that no other test uses. */
    public static String newSet() {
        return "/v1/sets/" + newKey();
    }

    public Answer get(String target) {
        return send("GET", target, "");
    }

    public Answer delete(String target) {
        return send("DELETE", target, "");
    }

    public Answer put(String target, String body) {
        return send("PUT", target, body);
    }

    public Answer post(String target, String body) {
        return send("POST", target, body);
    }

    public Answer patch(String target, String body) {
        return send("PATCH", target, body);
    }

    /** Bodies are written with single quotes, which become double ones. */
    public Answer send(String method, String target, String body, String... headers) {
        return send(method, target, json(body).getBytes(UTF_8), headers);
    }

    public Answer send(String method, String target, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + target))
                .timeout(Duration.ofSeconds(60))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        HttpResponse<byte[]> response = CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join();
        Map<String, String> received = new HashMap<>();
        response.headers()
                .map()
                .forEach((name, values) -> received.put(name.toLowerCase(Locale.ROOT), values.getFirst()));
        Answer answer = new Answer(response.statusCode(), received, new String(response.body(), UTF_8));
        assertThat(Arrays.equals(answer.text().getBytes(UTF_8), response.body()))
                .as("the reply is UTF-8")
                .isTrue();
        Contract.checkReply(method, target, answer);
        return answer;
    }

    /** Every item of a listing, by way of its links. */
    public List<JsonNode> all(String firstPage, String field) {
        List<JsonNode> items = new ArrayList<>();
        String next = firstPage;
        while (next != null) {
            JsonNode page = get(next).ok();
            page.get(field).forEach(items::add);
            next = page.get("next").textValue();
        }
        return items;
    }

    public static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }
}
