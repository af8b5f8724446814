package dunlin.ops.command.transfer;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.CommandFailure;
import dunlin.ops.transfer.row.Quoted;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;

/**
 * One set on a node. Every request here is safe to repeat, so those after the first ride out a restart or a failover.
 * Any thread may call.
 */
record RemoteSet(Api api, String name, int database) {
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final Duration PAUSE = Duration.ofMillis(250);

    /** The first request, which fails at once if no node is there. Empty if the set is missing. */
    Optional<JsonNode> find() {
        HttpResponse<byte[]> response = api.exchange(api.request(path("")));
        if (isPassing(response)) {
            response = insist(api.request(path("")));
        }
        return problem(response).path("code").asText().equals("not-found")
                ? Optional.empty()
                : Optional.of(api.read(response));
    }

    JsonNode describe() {
        return api.read(insist(api.request(path(""))));
    }

    /** Creates the set, or checks that it has these settings. */
    JsonNode create(JsonNode settings) {
        return api.read(insist(api.request(path(""))
                .header("Content-Type", "application/json")
                .PUT(HttpRequest.BodyPublishers.ofString(settings.toString()))));
    }

    HttpResponse<byte[]> write(HttpRequest.BodyPublisher batch) {
        return insist(api.request(path("/elements"))
                .header("Content-Type", "application/json")
                .POST(batch));
    }

    /** @param after percent-encoded, as {@code &after=NAME}; empty for the first page */
    HttpResponse<byte[]> page(String after, int limit) {
        return insist(api.request(path("/elements") + after + "&limit=" + limit));
    }

    /** The document of a refusal, and otherwise a node without fields. */
    static JsonNode problem(HttpResponse<byte[]> response) {
        try {
            return response.statusCode() < 400 ? Api.JSON.missingNode() : Api.JSON.readTree(response.body());
        } catch (IOException _) {
            return Api.JSON.missingNode();
        }
    }

    /** Whether a request was refused for its size, or that of its reply. */
    static boolean isTooLarge(HttpResponse<byte[]> response) {
        return response.statusCode() == 413
                || problem(response).path("code").asText().equals("over-limit");
    }

    @Override
    public String toString() {
        return Quoted.of(name) + (database == 0 ? "" : " in database " + database);
    }

    private String path(String rest) {
        return "/v1/sets/" + Api.segment(name) + rest + "?db=" + database;
    }

    private HttpResponse<byte[]> insist(HttpRequest.Builder request) {
        long started = System.nanoTime();
        while (true) {
            boolean last = System.nanoTime() - started > PATIENCE.toNanos();
            try {
                HttpResponse<byte[]> response = api.exchange(request);
                if (last || !isPassing(response)) {
                    return response;
                }
            } catch (CommandFailure e) {
                if (last || !e.isPassing()) {
                    throw e;
                }
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    /** A proxy before a node that restarts says 502. */
    private static boolean isPassing(HttpResponse<byte[]> response) {
        return response.statusCode() >= 502 && response.statusCode() <= 504;
    }
}
