package dunlin.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** A client of one HTTP port. A node that does not answer gives an {@link UncheckedIOException}. */
record Http(URI base) {
    static final ObjectMapper JSON = new ObjectMapper();

    /** Longer than a node waits for an outcome. */
    static final Duration PATIENCE = Duration.ofSeconds(90);

    private static final HttpClient CLIENT = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    /** @param key empty for none */
    HttpResponse<byte[]> send(String method, String path, byte[] body, String key) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path))
                .timeout(PATIENCE)
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        if (!key.isEmpty()) {
            request.header("Authorization", "Bearer " + key);
        }
        try {
            return CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(method + " " + path + " got no answer", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    /** A request that must succeed. Its body is written with single quotes. */
    JsonNode call(String method, String path, String body) {
        HttpResponse<byte[]> response =
                send(method, path, body.replace('\'', '"').getBytes(UTF_8), "");
        String text = new String(response.body(), UTF_8);
        if (response.statusCode() / 100 != 2) {
            throw new AssertionError("%s %s%s gave %d: %s".formatted(method, base, path, response.statusCode(), text));
        }
        return parse(text);
    }

    JsonNode get(String path) {
        return call("GET", path, "");
    }

    /** The items of all pages of a listing. */
    ArrayNode all(String path, String field) {
        ArrayNode items = JSON.createArrayNode();
        for (String next = path; next != null; ) {
            JsonNode page = get(next);
            page.path(field).forEach(items::add);
            next = page.path("next").textValue();
        }
        return items;
    }

    static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException e) {
            throw new AssertionError("not JSON: " + text, e);
        }
    }
}
