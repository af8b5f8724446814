package dunlin.ops.command.backup;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import dunlin.ops.command.client.Api;
import dunlin.ops.command.client.CommandFailure;
import dunlin.persistence.SetKey;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** Sends requests that are safe to repeat, and rides out a failover or a node's restart. Any thread may call. */
final class PatientApi {
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final int ATTEMPTS = 60;

    /** A node that is loading or checkpointing a large set lets each attempt time out. */
    private static final Duration LONGEST = Duration.ofMinutes(10);

    private static final Duration TIDYING = Duration.ofSeconds(5);

    private final Api api;
    private final SetProgress progress;

    /** Fails at once if no node answers, which is more likely a wrong address than a restart. */
    PatientApi(Api api, SetProgress progress) {
        this.api = api;
        this.progress = progress;
        var _ = api.get("/v1/access");
    }

    /** The path of a set, or of something under it. */
    static String path(SetKey key, String rest) {
        return "/v1/sets/" + Api.segment(key.name()) + rest + "?db=" + key.database();
    }

    HttpResponse<byte[]> get(String path) {
        return insist(api.request(path));
    }

    HttpResponse<byte[]> post(String path, Bytes part) {
        return insist(api.request(path)
                .header("Content-Type", "application/octet-stream")
                .POST(HttpRequest.BodyPublishers.ofByteArray(part.array())));
    }

    HttpResponse<byte[]> post(String path, JsonNode body) {
        return send("POST", path, body);
    }

    HttpResponse<byte[]> put(String path, JsonNode body) {
        return send("PUT", path, body);
    }

    /** Hands over each item of a listing, by way of its links. */
    void forEach(String firstPage, String field, Consumer<JsonNode> action) {
        for (String path = firstPage; path != null; ) {
            JsonNode page = read(get(path));
            page.path(field).forEach(action);
            path = page.path("next").textValue();
        }
    }

    /** The object in a good response. A refusal is thrown. */
    JsonNode read(HttpResponse<byte[]> response) {
        return api.read(response);
    }

    /** Whether the node says that there is no such thing. Another 404, as from a proxy, must not pass for that. */
    boolean lacks(HttpResponse<byte[]> response, String what) {
        return isAbout(response, 404, what);
    }

    /** Whether it is a refusal with this status that blames this field. */
    boolean isAbout(HttpResponse<byte[]> response, int status, String what) {
        try {
            return response.statusCode() == status
                    && Api.JSON.readTree(response.body()).path("field").asText().equals(what);
        } catch (IOException _) {
            return false;
        }
    }

    /** Deletes what would otherwise expire, so it tries only once. It also works on a thread that was told to stop. */
    void release(String path) {
        boolean interrupted = Thread.interrupted();
        try {
            var _ = api.exchange(api.request(path).timeout(TIDYING).DELETE());
        } catch (CommandFailure _) {
            progress.note("The node did not answer, and will tidy up by itself");
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private HttpResponse<byte[]> send(String method, String path, JsonNode body) {
        return insist(api.request(path)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body.toString())));
    }

    private HttpResponse<byte[]> insist(HttpRequest.Builder request) {
        long started = System.nanoTime();
        for (int attempt = 1; ; attempt++) {
            boolean last = attempt == ATTEMPTS || System.nanoTime() - started > LONGEST.toNanos();
            try {
                HttpResponse<byte[]> response = api.exchange(request);
                if (last || response.statusCode() < 502 || response.statusCode() > 504) {
                    return response;
                }
                progress.note("Trying again: the node answered with status " + response.statusCode());
            } catch (CommandFailure e) {
                if (last || !e.isPassing()) {
                    throw e;
                }
                progress.note("Trying again: the node does not answer");
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }
}
