package dunlin.ops.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/** A node's HTTP API. Whatever goes wrong is a {@link CommandFailure}. */
final class Api {
    static final ObjectMapper JSON = new ObjectMapper();

    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final Duration POLL = Duration.ofMillis(200);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(5))
            .build();
    private final String base;
    private final String key;

    /** @param key empty for none */
    Api(String url, String key) {
        base = (url.contains("://") ? url : "http://" + url).replaceAll("/+$", "");
        this.key = key;
        if (!key.matches("[!-~]*")) {
            throw new CommandFailure("DUNLIN_API_KEY must be printable ASCII without spaces");
        }
        try {
            var _ = HttpRequest.newBuilder(URI.create(base));
        } catch (IllegalArgumentException e) {
            throw new CommandFailure("--url must be like http://HOST:PORT");
        }
    }

    static String segment(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20").replace(".", "%2E");
    }

    JsonNode get(String path) {
        return send("GET", path, "");
    }

    /** Waits a moment and then gets, for a command that is watching something. It rides out a node's restart. */
    JsonNode poll(String path) {
        return poll(path, POLL);
    }

    JsonNode poll(String path, Duration firstWait) {
        long started = System.nanoTime();
        for (Duration wait = firstWait; ; wait = POLL) {
            LockSupport.parkNanos(wait.toNanos());
            try {
                return get(path);
            } catch (CommandFailure e) {
                if (!e.isPassing() || System.nanoTime() - started > TIMEOUT.toNanos()) {
                    throw e;
                }
            }
        }
    }

    JsonNode send(String method, String path, String body) {
        return read(exchange(request(path)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))));
    }

    HttpRequest.Builder request(String path) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(base + path)).timeout(TIMEOUT);
        return key.isEmpty() ? request : request.header("Authorization", "Bearer " + key);
    }

    /** Gives the response whatever its status. Any thread may call. */
    HttpResponse<byte[]> exchange(HttpRequest.Builder request) {
        try {
            return http.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        } catch (IOException e) {
            throw new CommandFailure("no answer from " + authority() + "; --url must name a node's HTTP port", true);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CommandFailure("interrupted");
        }
    }

    /** The object in a good response. A refusal is thrown. */
    JsonNode read(HttpResponse<byte[]> response) {
        JsonNode body;
        try {
            body = JSON.readTree(response.body());
        } catch (IOException e) {
            body = JSON.missingNode();
        }
        if (response.statusCode() / 100 == 2 && body.isObject()) {
            return body;
        }
        String detail = body.path("detail").asText("");
        throw new CommandFailure(
                detail.isEmpty()
                        ? authority() + " answered with status " + response.statusCode()
                                + ", and not as Dunlin's HTTP port does"
                        : detail.replaceFirst(
                                "^" + Pattern.quote(body.path("field").asText() + ": "), ""),
                response.statusCode() == 503);
    }

    /** Without any password that the URL may hold. */
    private String authority() {
        return URI.create(base).getRawAuthority().replaceFirst(".*@", "");
    }
}
