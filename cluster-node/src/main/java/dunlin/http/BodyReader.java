package dunlin.http;

import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.apache.pekko.NotUsed;
import org.apache.pekko.http.javadsl.model.HttpEntities;
import org.apache.pekko.http.javadsl.model.HttpEntity;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.scaladsl.model.EntityStreamException;
import org.apache.pekko.stream.Materializer;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.util.ByteString;
import org.apache.pekko.util.ByteStringBuilder;
import org.jspecify.annotations.Nullable;

/** Reads request bodies into memory, within a limit on each and a budget for all that are held at one time. */
final class BodyReader {
    /** A body is copied once and then parsed into several times its size, so bodies get a small part of the heap. */
    private static final int HEAP_SHARE = 8;

    /** A client that has sent nothing for this long is taken to be reading. */
    private static final Duration QUIET = Duration.ofSeconds(1);

    private final Materializer materializer;
    private final int limit;
    private final Duration timeout;
    private final AtomicLong budget;

    BodyReader(Materializer materializer, int limit, Duration timeout) {
        this.materializer = materializer;
        this.limit = limit;
        this.timeout = timeout;
        this.budget = new AtomicLong(Math.max(limit, Runtime.getRuntime().maxMemory() / HEAP_SHARE));
    }

    /**
     * Hands a request's body to the responder, which must not fail, or else answers with why it was not read. The bytes
     * count against the budget until there is a response.
     */
    CompletionStage<HttpResponse> read(
            HttpRequest request, Function<ByteString, CompletionStage<HttpResponse>> responder) {
        HttpEntity entity = request.entity();
        if (entity.getContentLengthOption().orElse(0) > limit) {
            return refuse(request, tooLarge());
        }
        return entity instanceof HttpEntity.Strict whole
                ? responder.apply(whole.getData())
                : receive(entity, new Upload(), responder);
    }

    /** Answers at once, and throws the body away. */
    CompletionStage<HttpResponse> refuse(HttpRequest request, Problem problem) {
        CompletionStage<HttpResponse> response = CompletableFuture.completedFuture(problem.toResponse());
        if (request.entity().isStrict() || request.getHeader("Expect").isPresent()) {
            return response;
        }
        Upload upload = new Upload();
        upload.refuse(problem);
        return receive(request.entity(), upload, _ -> response);
    }

    private CompletionStage<HttpResponse> receive(
            HttpEntity entity, Upload upload, Function<ByteString, CompletionStage<HttpResponse>> responder) {
        entity.getDataBytes()
                .idleTimeout(timeout)
                .runForeach(upload::accept, materializer)
                .whenComplete((_, failure) -> upload.end(failure));
        return upload.body
                .thenCompose(responder)
                .exceptionally(failure -> upload.lingering(Problem.of(failure).toResponse()))
                .whenComplete((_, _) -> budget.addAndGet(upload.held.get()));
    }

    private Problem tooLarge() {
        return new Problem(Fault.BODY_TOO_LARGE, "body", "larger than the limit of " + limit + " bytes");
    }

    private Problem explain(Throwable failure) {
        return switch (Problem.unwrap(failure)) {
            case TimeoutException _ ->
                new Problem(Fault.BODY_TIMEOUT, "body", "no more of it arrived for " + timeout.toMillis() + " ms");
            // Pekko refuses a single chunk past the limit on its size line, and has only its words to say so.
            case EntityStreamException broken when broken.info().summary().startsWith("HTTP chunk of") -> tooLarge();
            case EntityStreamException broken ->
                new Problem(Fault.MALFORMED_REQUEST, "body", broken.info().summary());
            default -> new Problem(Fault.MALFORMED_REQUEST, "body", "the connection failed before its end");
        };
    }

    /** A body that arrives in pieces, one at a time. Once it is refused, the rest are thrown away. */
    private final class Upload {
        private final CompletableFuture<ByteString> body = new CompletableFuture<>();
        private final AtomicLong held = new AtomicLong();
        private final AtomicBoolean arriving = new AtomicBoolean();
        private final ByteStringBuilder pieces = new ByteStringBuilder();

        void accept(ByteString piece) {
            if (body.isDone()) {
                arriving.set(true);
                return;
            }
            pieces.append(piece);
            long left = budget.addAndGet(-piece.length());
            if (held.addAndGet(piece.length()) > limit) {
                refuse(tooLarge());
            } else if (left < 0) {
                refuse(new Problem(
                        Fault.UNAVAILABLE, "body", "the node holds too many large requests; send this one again"));
            }
        }

        void end(@Nullable Throwable failure) {
            if (failure == null) {
                body.complete(pieces.result());
            } else {
                refuse(explain(failure));
            }
        }

        void refuse(Problem problem) {
            pieces.clear();
            body.completeExceptionally(problem);
        }

        /**
         * Sends a refusal at once, but keeps the connection open while the body still arrives. Many clients read only
         * after they have sent everything, and would otherwise see a reset and never the reason.
         */
        HttpResponse lingering(HttpResponse refusal) {
            HttpEntity.Strict document = (HttpEntity.Strict) refusal.entity();
            Source<ByteString, NotUsed> thenWait = Source.single(document.getData())
                    .concat(Source.tick(QUIET, QUIET, ByteString.emptyByteString())
                            .takeWithin(timeout)
                            .takeWhile(_ -> arriving.getAndSet(false)));
            return refusal.withEntity(HttpEntities.create(
                    document.getContentType(), document.getData().length(), thenWait));
        }
    }
}
