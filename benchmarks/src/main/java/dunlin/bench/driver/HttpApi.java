package dunlin.bench.driver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.bench.measure.Stopwatch;
import dunlin.bench.measure.Wait;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** What a node tells over HTTP and not over RESP. A refusal is thrown as an {@link IOException}. */
public record HttpApi(URI base) {
    /** A rebuild links a whole set, beside the clients. */
    private static final int SAGA_SECONDS = 900;

    private static final Duration PATIENCE = Duration.ofSeconds(60);
    public static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    /**
     * The nodes that hold a set.
     *
     * @param caughtUp the nodes whose replica has loaded and is no event behind
     */
    public record Placement(String owner, List<String> caughtUp) {}

    public record Member(String name, String state, boolean coordinator, int slots) {
        public boolean isUp() {
            return state.equals("up");
        }
    }

    /** Of each partition. */
    public List<String> owners(String key) throws IOException, InterruptedException {
        return send(request("/v1/sets/" + key)).required("partitions").findValuesAsText("owner");
    }

    /** With no fields, there is no body. */
    public JsonNode send(String method, String path, Map<String, ?> body) throws IOException, InterruptedException {
        return send(request(path)
                .header("Content-Type", "application/json")
                .method(
                        method,
                        HttpRequest.BodyPublishers.ofString(body.isEmpty() ? "" : JSON.writeValueAsString(body))));
    }

    /** Gives the migration once it has ended. */
    public JsonNode move(String key, String node) throws IOException, InterruptedException {
        return untilEnded(
                "/v1/cluster/migrations", send("POST", "/v1/cluster/migrations", Map.of("set", key, "to", node)));
    }

    /** Starts a rebuild or a copy, and gives the seconds until it is done. */
    public double runJob(String path, Map<String, ?> order) throws IOException, InterruptedException {
        Stopwatch watch = Stopwatch.start();
        JsonNode job = untilEnded("/v1/jobs", send("POST", path, order));
        if (!job.required("state").asText().equals("done")) {
            throw new IOException("a job was aborted: " + job.path("reason").asText());
        }
        return watch.seconds();
    }

    private JsonNode untilEnded(String listing, JsonNode saga) throws IOException, InterruptedException {
        String path = listing + "/" + saga.required("id").asLong();
        Wait.until(
                path + " has ended",
                SAGA_SECONDS,
                () -> send(request(path)).required("state").asText().matches("done|aborted"));
        return send(request(path));
    }

    public Placement placement(String key) throws IOException, InterruptedException {
        JsonNode set = send(request("/v1/sets/" + key));
        return new Placement(
                set.required("owner").asText(),
                set.required("replicas")
                        .valueStream()
                        .filter(replica ->
                                replica.hasNonNull("lag") && replica.path("lag").asLong() == 0)
                        .map(replica -> replica.required("node").asText())
                        .toList());
    }

    public List<Member> members() throws IOException, InterruptedException {
        return send(request("/v1/cluster"))
                .required("nodes")
                .valueStream()
                .map(node -> new Member(
                        node.path("name").asText(),
                        node.required("state").asText(),
                        node.path("coordinator").asBoolean(),
                        node.path("slots").asInt()))
                .toList();
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(base.resolve(path)).timeout(PATIENCE);
    }

    private static JsonNode send(HttpRequest.Builder request) throws IOException, InterruptedException {
        HttpResponse<String> response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
        if (response.statusCode() / 100 != 2) {
            throw new IOException(response.uri().getPath() + " answered " + response.statusCode() + ": "
                    + response.body().strip());
        }
        return JSON.readTree(response.body());
    }
}
