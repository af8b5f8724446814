package dunlin.http;

import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.load.Reservation;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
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

/** Reads request bodies into memory, within a limit on each and the heap's budget for all. */
final class BodyReader {
    /** A client that has sent nothing for this long is taken to be reading. */
    private static final Duration QUIET = Duration.ofSeconds(1);

    private final Materializer materializer;
    private final int limit;
    private final Duration timeout;

    BodyReader(Materializer materializer, int limit, Duration timeout) {
        this.materializer = materializer;
        this.limit = limit;
        this.timeout = timeout;
    }

    /**
     * Hands a request's body to the responder, which must not fail, or else answers with why it was not read. The bytes
     * are added to {@code memory} as they arrive.
     */
    CompletionStage<HttpResponse> read(
            HttpRequest request, Reservation memory, Function<ByteString, CompletionStage<HttpResponse>> responder) {
        HttpEntity entity = request.entity();
        if (entity.getContentLengthOption().orElse(0) > limit) {
            return refuse(request, tooLarge());
        }
        if (entity instanceof HttpEntity.Strict whole) {
            memory.force(whole.getData().length());
            return responder.apply(whole.getData());
        }
        return receive(entity, new Upload(memory), responder);
    }

    /** Answers at once, and throws the body away. */
    CompletionStage<HttpResponse> refuse(HttpRequest request, Problem problem) {
        CompletionStage<HttpResponse> response = CompletableFuture.completedFuture(problem.toResponse());
        if (request.entity().isStrict() || request.getHeader("Expect").isPresent()) {
            return response;
        }
        Upload upload = new Upload(null);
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
                .exceptionally(failure -> upload.lingering(Problem.of(failure).toResponse()));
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

        private final AtomicBoolean arriving = new AtomicBoolean();
        private final ByteStringBuilder pieces = new ByteStringBuilder();

        private final @Nullable Reservation memory;

        /** @param memory null for a body that is refused from the start */
        Upload(@Nullable Reservation memory) {
            this.memory = memory;
        }

        void accept(ByteString piece) {
            if (body.isDone() || memory == null) {
                arriving.set(true);
                return;
            }
            if (memory.bytes() + piece.length() > limit) {
                refuse(tooLarge());
                return;
            }
            try {
                memory.add(piece.length());
            } catch (Refusal refusal) {
                refuse(Problem.of(refusal, "body"));
                return;
            }
            synchronized (pieces) {
                pieces.append(piece);
            }
            memory.moved(piece.length());
            memory.waitForClient(() -> refuse(new Problem(
                    Fault.BODY_TIMEOUT,
                    "body",
                    "it came too slowly, while other requests waited for the memory that it held")));
        }

        void end(@Nullable Throwable failure) {
            if (failure == null) {
                if (memory != null) {
                    memory.stopWaiting();
                }
                body.complete(take());
            } else {
                refuse(explain(failure));
            }
        }

        void refuse(Problem problem) {
            body.completeExceptionally(problem);
            var _ = take();
        }

        /** An eviction comes on another thread than the pieces. */
        private ByteString take() {
            synchronized (pieces) {
                ByteString all = pieces.result();
                pieces.clear();
                return all;
            }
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
