package dunlin.ops.command.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dunlin.diskann.Bytes;
import dunlin.ops.Certificates;
import dunlin.persistence.SetKey;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Base64;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;

/** A node's HTTP API. Whatever goes wrong is a {@link CommandFailure}. */
public final class Api implements AutoCloseable {
    public static final ObjectMapper JSON = new ObjectMapper();

    private static final Pattern PREDICATE = Pattern.compile("(must|is|has|needs|cannot) ");
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final Duration POLL = Duration.ofMillis(200);

    private final HttpClient http;
    private final String base;
    private final String key;

    /** @param key empty for none */
    Api(String url, String key) {
        this(url, key, "");
    }

    /** @param authority the file of the certificates to trust; empty for the JDK's */
    Api(String url, String key, String authority) {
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
        HttpClient.Builder client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(5));
        http = (authority.isEmpty() ? client : client.sslContext(trusting(Path.of(authority)))).build();
    }

    public static String segment(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20").replace(".", "%2E");
    }

    public static String segment(Bytes name) {
        return SetKey.percentEncoded(name).replace(".", "%2E");
    }

    /** The bytes of a name in a reply. */
    public static Bytes nameOf(JsonNode name) {
        return name.isTextual()
                ? Bytes.utf8(name.asText())
                : Bytes.wrap(Base64.getDecoder().decode(name.path("base64").asText()));
    }

    public JsonNode get(String path) {
        return send("GET", path, "");
    }

    /** Waits a moment and then gets, for a command that is watching something. It rides out a node's restart. */
    public JsonNode poll(String path) {
        return poll(path, POLL);
    }

    public JsonNode poll(String path, Duration firstWait) {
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

    public JsonNode send(String method, String path, String body) {
        return read(exchange(request(path)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))));
    }

    public HttpRequest.Builder request(String path) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(base + path)).timeout(TIMEOUT);
        return key.isEmpty() ? request : request.header("Authorization", "Bearer " + key);
    }

    /** Gives the response whatever its status. Any thread may call. */
    public HttpResponse<byte[]> exchange(HttpRequest.Builder request) {
        try {
            return http.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        } catch (IOException e) {
            throw unanswered(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CommandFailure("interrupted");
        }
    }

    /** The object in a good response. A refusal is thrown. */
    public JsonNode read(HttpResponse<byte[]> response) {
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
        if (response.statusCode() == 401 || detail.endsWith(": this key may only read")) {
            throw new CommandFailure(authority() + " " + keyFault(response.statusCode()) + "; set DUNLIN_API_KEY");
        }
        throw new CommandFailure(
                detail.isEmpty()
                        ? authority() + " answered with status " + response.statusCode()
                                + ", and not as Dunlin's HTTP port does"
                        : reason(detail, body.path("field").asText()),
                response.statusCode() == 503);
    }

    /** A JVM that exits waits 0.3 seconds for a client that is still open. */
    @Override
    public void close() {
        http.shutdownNow();
    }

    /** The user of a command wrote no request, so its field is named only where the reason has no subject. */
    private static String reason(String detail, String field) {
        String reason = detail.replaceFirst("^" + Pattern.quote(field + ": "), "");
        if (field.startsWith("where.")) {
            // The user has written this part.
            return detail;
        }
        return PREDICATE.matcher(reason).lookingAt()
                ? field.substring(field.lastIndexOf('.') + 1) + " " + reason
                : reason;
    }

    private String keyFault(int status) {
        if (status != 401) {
            return "lets this key only read";
        }
        return key.isEmpty() ? "wants a key" : "does not know this key";
    }

    private CommandFailure unanswered(IOException failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException) {
                return new CommandFailure("the certificate of " + authority() + " is not trusted (" + cause.getMessage()
                        + "); --ca-cert names the ones that are");
            }
        }
        return new CommandFailure(
                "no answer from " + authority()
                        + "; --url must name a node's HTTP port, with https:// if and only if it has TLS",
                true);
    }

    private static SSLContext trusting(Path file) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, Certificates.trust(file), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new CommandFailure("--ca-cert: " + e.getMessage());
        }
    }

    /** Without any password that the URL may hold. */
    private String authority() {
        return URI.create(base).getRawAuthority().replaceFirst(".*@", "");
    }
}
