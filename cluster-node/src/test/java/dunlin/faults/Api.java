package dunlin.faults;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What one node says over HTTP. A node that does not answer as it should gives {@link Wait.NotYet}. */
record Api(Member member) {
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    record NodeState(String name, String state, boolean coordinator, int slots, int loadedSets) {}

    record Copies(String owner, String digest, List<Replica> replicas) {}

    /** It has no lag and no digest until it has loaded. */
    record Replica(
            String node, @Nullable Long lag, @Nullable String digest) {}

    /** Whether the process has come as far as its actor system, ready or not. */
    boolean answersProbes() {
        try {
            return get(member.management("/alive")).statusCode() > 0;
        } catch (Wait.NotYet e) {
            return false;
        }
    }

    void requireReady() {
        Wait.require(get(member.management("/ready")).statusCode() == 200, member + " is not ready");
    }

    List<NodeState> nodes() {
        return json(get(member.http("/v1/cluster")))
                .path("nodes")
                .valueStream()
                .map(node -> new NodeState(
                        node.path("name").asText(),
                        node.path("state").asText(),
                        node.path("coordinator").asBoolean(),
                        node.path("slots").asInt(),
                        node.path("loadedSets").asInt()))
                .toList();
    }

    /** Of the first partition. Empty if there is no such set. */
    Optional<Copies> describe(String key) {
        return partitions(key).stream().findFirst();
    }

    /** Empty if there is no such set. */
    List<Copies> partitions(String key) {
        HttpResponse<String> response = get(member.http("/v1/sets/" + key));
        return response.statusCode() == 404
                ? List.of()
                : json(response)
                        .path("partitions")
                        .valueStream()
                        .map(Api::copies)
                        .toList();
    }

    private static Copies copies(JsonNode set) {
        List<Replica> replicas = set.path("replicas")
                .valueStream()
                .map(replica -> new Replica(
                        replica.path("node").asText(),
                        replica.hasNonNull("lag") ? replica.path("lag").asLong() : null,
                        replica.path("digest").textValue()))
                .toList();
        return new Copies(set.path("owner").asText(), set.path("digest").asText(), replicas);
    }

    void create(String key, int replicas) {
        create(key, replicas, false);
    }

    void create(String key, int replicas, boolean withText) {
        call(
                "PUT",
                "/sets/" + key,
                "{'dimensions': %d, 'replicas': %d, 'partitions': %d%s}"
                        .formatted(
                                Command.DIMENSIONS,
                                replicas,
                                Keys.partitionsOf(key),
                                withText ? ", 'text': {'fields': ['body']}" : ""));
    }

    JsonNode control(String method, String path, String body) {
        return call(method, "/cluster" + path, body);
    }

    /** A request under /v1, whose body is written with single quotes. */
    JsonNode call(String method, String path, String body) {
        return json(send(request(method, path, body)));
    }

    /** Posts, and reads the reply only to throw it away. Gives the status, or 0 if the client had to leave first. */
    int discard(String path, String body, CompletableFuture<Void> leave) {
        var reply = HTTP.sendAsync(request("POST", path, body).build(), HttpResponse.BodyHandlers.discarding());
        int status = reply.thenApply(HttpResponse::statusCode)
                .exceptionally(_ -> 0)
                .applyToEither(leave.thenApply(_ -> 0), first -> first)
                .join();
        reply.cancel(true);
        return status;
    }

    /** A set's place under /v1. */
    static String pathOf(String key) {
        return "/sets/" + URLEncoder.encode(key, StandardCharsets.UTF_8);
    }

    private HttpRequest.Builder request(String method, String path, String body) {
        return HttpRequest.newBuilder(member.http("/v1" + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')));
    }

    private JsonNode json(HttpResponse<String> response) {
        Wait.require(response.statusCode() / 100 == 2, member + " answered " + response + " " + response.body());
        try {
            return JSON.readTree(response.body());
        } catch (IOException e) {
            throw new Finding.Fatal(Finding.Kind.ERROR, member + " answered " + response.body());
        }
    }

    private HttpResponse<String> get(URI uri) {
        return send(HttpRequest.newBuilder(uri));
    }

    private HttpResponse<String> send(HttpRequest.Builder builder) {
        HttpRequest request = builder.timeout(TIMEOUT).build();
        try {
            return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
        } catch (IOException e) {
            throw new Wait.NotYet(member + " did not answer " + request + ": " + e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
