package dunlin.client;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.client.DunlinException.Kind;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;

/** Sends requests to one node for as long as it answers, and then to the next. Any thread may call. */
final class Nodes {
    private static final long LONGEST_PAUSE_MILLIS = 2000;

    private final List<String> urls;
    private final @Nullable String apiKey;
    private final Duration timeout;
    private final int retries;
    private final HttpClient http;
    private volatile int current;

    Nodes(List<String> urls, @Nullable String apiKey, Duration timeout, int retries, HttpClient http) {
        this.urls = urls;
        this.apiKey = apiKey;
        this.timeout = timeout;
        this.retries = retries;
        this.http = http;
    }

    /** @param repeatable whether it may be sent again even if it has already been carried out */
    JsonNode send(String method, String path, byte[] body, boolean repeatable) {
        int first = current;
        for (int attempt = 1; ; attempt++) {
            int node = (first + attempt - 1) % urls.size();
            try {
                return sendOnce(urls.get(node), method, path, body, repeatable);
            } catch (DunlinException e) {
                if (e.kind() == Kind.UNAVAILABLE || e.kind() == Kind.OUTCOME_UNKNOWN) {
                    current = (node + 1) % urls.size();
                }
                boolean last = attempt == (retries + 1) * urls.size()
                        || Thread.currentThread().isInterrupted();
                if (e.kind() != Kind.UNAVAILABLE || last) {
                    throw e;
                }
            }
            if (attempt % urls.size() == 0) {
                pause(attempt / urls.size());
            }
        }
    }

    private JsonNode sendOnce(String url, String method, String path, byte[] body, boolean repeatable) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path))
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        if (apiKey != null) {
            request.header("Authorization", "Bearer " + apiKey);
        }
        // The request's own timeout would end with the headers, and leave a body that stalls unbounded.
        CompletableFuture<HttpResponse<byte[]>> response =
                http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        try {
            return read(response.get(timeout.toMillis(), TimeUnit.MILLISECONDS), url, repeatable);
        } catch (ExecutionException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            if (cause instanceof ConnectException
                    || cause instanceof HttpConnectTimeoutException
                    || cause instanceof SSLHandshakeException) {
                throw new DunlinException(Kind.UNAVAILABLE, "cannot connect to " + url + ": " + cause, cause);
            }
            throw unanswered(url + " did not answer: " + cause, repeatable, cause);
        } catch (TimeoutException e) {
            throw unanswered(url + " did not answer within " + timeout.toMillis() + " ms", repeatable, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unanswered("interrupted while waiting for " + url, repeatable, e);
        } finally {
            response.cancel(true);
        }
    }

    private static JsonNode read(HttpResponse<byte[]> response, String url, boolean repeatable) {
        int status = response.statusCode();
        JsonNode reply;
        try {
            reply = Wire.JSON.readTree(response.body());
        } catch (IOException e) {
            reply = Wire.JSON.missingNode();
        }
        if (reply.isObject() && status / 100 == 2) {
            return reply;
        }
        if (!reply.has("code")) {
            // A proxy's own reply says nothing about what the node has done.
            String message = url + " answered " + status + ", and not as Dunlin does";
            throw status >= 500
                    ? unanswered(message, repeatable, null)
                    : new DunlinException(Kind.REFUSED, message, null);
        }
        String code = reply.path("code").asText();
        Kind kind = switch (code) {
            case "not-found" -> Kind.NOT_FOUND;
            case "unavailable", "too-many-connections" -> Kind.UNAVAILABLE;
            case "outcome-unknown" -> repeatable ? Kind.UNAVAILABLE : Kind.OUTCOME_UNKNOWN;
            default -> Kind.REFUSED;
        };
        throw new DunlinException(
                kind, reply.path("detail").asText(), code, reply.path("field").asText(), 0, null);
    }

    private static DunlinException unanswered(String message, boolean repeatable, @Nullable Throwable cause) {
        return repeatable
                ? new DunlinException(Kind.UNAVAILABLE, message, cause)
                : new DunlinException(Kind.OUTCOME_UNKNOWN, message + "; the write may or may not be committed", cause);
    }

    private static void pause(int round) {
        long most = Math.min(LONGEST_PAUSE_MILLIS, 100L << Math.min(round, 10));
        try {
            Thread.sleep(ThreadLocalRandom.current().nextLong(most / 2, most));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new DunlinException(Kind.UNAVAILABLE, "interrupted between two tries", e);
        }
    }
}
