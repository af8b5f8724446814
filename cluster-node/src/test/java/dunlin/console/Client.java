package dunlin.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.node.NodeProcess;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** Prepares a node's data, and tells what the console ought to show. A node without keys ignores {@code key}. */
record Client(NodeProcess node, String key) {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    static Client shared() {
        return new Client(NodeProcess.shared(), "none");
    }

    static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (JsonProcessingException e) {
            throw new AssertionError(json, e);
        }
    }

    String origin() {
        return "http://127.0.0.1:" + node.httpPort();
    }

    JsonNode get(String path) {
        return send("GET", path, HttpRequest.BodyPublishers.noBody());
    }

    /** @param path what follows {@code /v1/} */
    JsonNode send(String method, String path, Object body) {
        return send(
                method,
                path,
                HttpRequest.BodyPublishers.ofString(JSON.valueToTree(body).toString()));
    }

    private JsonNode send(String method, String path, HttpRequest.BodyPublisher body) {
        var request = HttpRequest.newBuilder(URI.create(origin() + "/v1/" + path))
                .header("Authorization", "Bearer " + key)
                .method(method, body);
        HttpResponse<String> response = HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        assertThat(response.statusCode()).as(response.body()).isBetween(200, 202);
        return parse(response.body());
    }

    static String element(int number) {
        return "e%04d".formatted(number);
    }

    /** Adds random elements, each with its number as the attribute {@code n}, and waits until they are linked. */
    void fill(String set, int count, int dimensions) {
        var random = new Random(1);
        var elements = IntStream.range(0, count)
                .mapToObj(n -> Map.of(
                        "id", element(n),
                        "vector", random.ints(dimensions, -99, 100).toArray(),
                        "attributes", Map.of("n", n)))
                .toList();
        send("POST", "sets/" + set + "/elements", Map.of("elements", elements));
        Tab.eventually(
                () -> assertThat(get("sets/" + set).get("pending").asInt()).isZero());
    }
}
