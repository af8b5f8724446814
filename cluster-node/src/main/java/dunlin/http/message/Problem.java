package dunlin.http.message;

import dunlin.diskann.Bytes;
import dunlin.service.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.apache.pekko.http.javadsl.model.AttributeKey;
import org.apache.pekko.http.javadsl.model.ContentType;
import org.apache.pekko.http.javadsl.model.HttpCharsets;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.MediaTypes;
import org.apache.pekko.http.javadsl.model.StatusCode;
import org.apache.pekko.http.javadsl.model.StatusCodes;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;
import org.jspecify.annotations.Nullable;

/** Why a request failed, and the RFC 9457 document that says so. */
public final class Problem extends RuntimeException {
    /** Is on every response that is a problem. */
    public static final AttributeKey<Fault> FAULT = AttributeKey.create("fault", Fault.class);

    private static final ContentType PROBLEM_JSON = MediaTypes.applicationWithFixedCharset(
                    "problem+json", HttpCharsets.UTF_8)
            .toContentType();

    /** A field or a detail may quote the request, which can be of any size. */
    private static final int MAX_TEXT = 400;

    private final Fault fault;
    private final @Nullable String field;
    private final String detail;

    /** The field is a path into the body such as {@code elements[3].vector}, a parameter, or a header. */
    public Problem(Fault fault, @Nullable String field, String reason) {
        super(reason, null, false, false);
        this.fault = fault;
        this.field = field == null ? null : shorten(field);
        this.detail = field == null ? shorten(reason) : this.field + ": " + shorten(reason);
    }

    public static Problem invalid(String field, String reason) {
        return new Problem(Fault.INVALID, field, reason);
    }

    public static Problem noSuchSet() {
        return new Problem(Fault.NOT_FOUND, "set", "there is no such set");
    }

    /** The problem behind a failure of any kind. */
    public static Problem of(Throwable failure) {
        return of(failure, refusal -> refusal.field().orElse(null));
    }

    /** The same, with the field to blame. */
    public static Problem of(Throwable failure, String field) {
        return of(failure, _ -> field);
    }

    /** Names the field of a refusal anew, for a request whose fields are not where the service takes them to be. */
    public static <T> CompletableFuture<T> blaming(
            CompletableFuture<T> result, Function<Refusal, @Nullable String> fieldOf) {
        return result.exceptionally(failure -> {
            throw of(failure, fieldOf);
        });
    }

    private static Problem of(Throwable failure, Function<Refusal, @Nullable String> fieldOf) {
        Throwable cause = unwrap(failure);
        if (cause instanceof Problem problem) {
            return problem;
        }
        Refusal refusal = Refusal.of(cause);
        return new Problem(Fault.of(refusal.kind()), fieldOf.apply(refusal), refusal.reason());
    }

    public static Throwable unwrap(Throwable failure) {
        return failure instanceof CompletionException && failure.getCause() != null
                ? unwrap(failure.getCause())
                : failure;
    }

    public HttpResponse toResponse() {
        HttpResponse response = toResponse(StatusCodes.get(fault.status()));
        if (fault == Fault.UNAUTHORIZED) {
            return response.addHeader(RawHeader.create("WWW-Authenticate", "Bearer realm=\"dunlin\""));
        }
        return response.status().equals(StatusCodes.SERVICE_UNAVAILABLE)
                ? response.addHeader(RawHeader.create("Retry-After", "1"))
                : response;
    }

    public HttpResponse toResponse(StatusCode status) {
        Reply document = out -> {
            out.writeStringField("type", "about:blank");
            out.writeStringField("title", status.reason());
            out.writeNumberField("status", status.intValue());
            out.writeStringField("code", fault.code());
            out.writeStringField("detail", detail);
            if (field != null) {
                out.writeStringField("field", field);
            }
        };
        return HttpResponse.create()
                .withStatus(status)
                .addAttribute(FAULT, fault)
                .withEntity(
                        PROBLEM_JSON,
                        ReplyBuffer.render(document, Integer.MAX_VALUE).orElseThrow());
    }

    private static String shorten(String text) {
        String brief = text.length() <= MAX_TEXT ? text : text.substring(0, MAX_TEXT) + "...";
        // The round trip replaces half a surrogate pair, which strict JSON parsers refuse.
        return Bytes.utf8(brief).toString();
    }
}
