package dunlin.http;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.apache.pekko.http.javadsl.model.HttpEntity;
import org.apache.pekko.http.scaladsl.model.EntityStreamException;
import org.apache.pekko.stream.Materializer;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.util.ByteString;

/** Reads request bodies into memory, within a limit on each and a budget for all that are held at one time. */
final class BodyReader {
    /** A body is copied once and then parsed into several times its size, so bodies get a small part of the heap. */
    private static final int HEAP_SHARE = 8;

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

    /** Reads a body and hands it on. Its bytes count against the budget until the result is complete. */
    <T> CompletionStage<T> read(HttpEntity entity, Function<ByteString, CompletionStage<T>> use) {
        if (entity.getContentLengthOption().orElse(0) > limit) {
            throw tooLarge();
        }
        if (entity instanceof HttpEntity.Strict whole) {
            return use.apply(whole.getData());
        }
        AtomicLong held = new AtomicLong();
        return entity.getDataBytes()
                .idleTimeout(timeout)
                .runWith(
                        Sink.fold(ByteString.createBuilder(), (body, piece) -> {
                            charge(held, piece.length());
                            return body.append(piece);
                        }),
                        materializer)
                .exceptionallyCompose(failure -> CompletableFuture.failedFuture(explain(failure)))
                .thenCompose(body -> use.apply(body.result()))
                .whenComplete((_, _) -> budget.addAndGet(held.get()));
    }

    private void charge(AtomicLong held, int bytes) {
        long left = budget.addAndGet(-bytes);
        if (held.addAndGet(bytes) > limit) {
            throw tooLarge();
        }
        if (left < 0) {
            throw new Problem(Fault.UNAVAILABLE, "body", "the node holds too many large requests; send this one again");
        }
    }

    private Problem tooLarge() {
        return new Problem(Fault.BODY_TOO_LARGE, "body", "larger than the limit of " + limit + " bytes");
    }

    private Problem explain(Throwable failure) {
        return switch (Problem.unwrap(failure)) {
            case Problem problem -> problem;
            case TimeoutException _ ->
                new Problem(Fault.BODY_TIMEOUT, "body", "no more of it arrived for " + timeout.toMillis() + " ms");
            case EntityStreamException broken ->
                new Problem(Fault.MALFORMED_REQUEST, "body", broken.info().summary());
            default -> new Problem(Fault.MALFORMED_REQUEST, "body", "the connection failed before its end");
        };
    }
}
