package dunlin.http;

import dunlin.http.json.JsonInput;
import dunlin.http.message.Call;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.http.message.ReplyBuffer;
import dunlin.http.message.RequestTarget;
import dunlin.http.message.Route;
import dunlin.http.routes.Router;
import dunlin.load.RequestScope;
import dunlin.load.Reservation;
import dunlin.ops.metrics.ApiMeters;
import dunlin.security.Access;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.MediaType;
import org.apache.pekko.http.javadsl.model.ResponseEntity;
import org.apache.pekko.http.javadsl.model.StatusCodes;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;
import org.apache.pekko.util.ByteString;

/**
 * Takes a request to its response. A small body is parsed, and a small reply rendered, on whichever thread has it,
 * which spares a search every hand-over. Large ones go to other threads, and hold up neither Pekko nor the service.
 */
final class Exchange {
    private static final int INLINE_BYTES = 64 << 10;

    private final Router router;
    private final Doorkeeper doorkeeper;
    private final ApiMeters meters;
    private final BodyReader bodies;
    private final Executor workers;
    private final Executor replies;
    private final long maxReplyBytes;
    private final Duration timeout;

    Exchange(
            Router router,
            Doorkeeper doorkeeper,
            ApiMeters meters,
            BodyReader bodies,
            Executor workers,
            Executor replies,
            long maxReplyBytes,
            Duration timeout) {
        this.router = router;
        this.doorkeeper = doorkeeper;
        this.meters = meters;
        this.bodies = bodies;
        this.workers = workers;
        this.replies = replies;
        this.maxReplyBytes = maxReplyBytes;
        this.timeout = timeout;
    }

    /** Never fails: a failure becomes a problem document. */
    CompletionStage<HttpResponse> answer(HttpRequest request, Conversation conversation) {
        return admit(request, conversation).thenApply(this::counted);
    }

    /** Counts a response if it is an error. */
    HttpResponse counted(HttpResponse response) {
        response.getAttribute(Problem.FAULT).ifPresent(fault -> meters.failed(fault.code()));
        return response;
    }

    /** The body of a request that is not allowed is never held. Any other is read first, so that its connection can go on. */
    private CompletionStage<HttpResponse> admit(HttpRequest request, Conversation conversation) {
        RequestTarget target = RequestTarget.parse(
                request.getHeader("Raw-Request-URI").orElseThrow().value());
        String method = request.method().value();
        Route route = router.find(method, target).orElse(null);
        try {
            Call.Caller caller = doorkeeper.callerOf(request);
            if (route != null) {
                meters.received(route.name());
                Doorkeeper.admit(route, caller.guard().permit());
                return withBody(request, conversation, (body, scope) -> {
                    HeaderRules.check(request);
                    MediaType type = request.entity().getContentType().mediaType();
                    String mediaType = (type.mainType() + "/" + type.subType()).toLowerCase(Locale.ROOT);
                    return run(Call.of(route, target, body, mediaType, caller, scope));
                });
            }
            Optional<HttpResponse> page =
                    method.equals("GET") && request.entity().isKnownEmpty()
                            ? ConsoleRoutes.find(target)
                            : Optional.empty();
            if (page.isPresent()) {
                return CompletableFuture.completedFuture(page.get());
            }
            Doorkeeper.require(Access.READ, caller.guard().permit());
            return withBody(
                    request, conversation, (_, _) -> CompletableFuture.completedFuture(unrouted(method, target)));
        } catch (RuntimeException e) {
            return bodies.refuse(request, Problem.of(e));
        }
    }

    /** The request's memory is given back with its response, or by the thread that streams that. */
    private CompletionStage<HttpResponse> withBody(
            HttpRequest request,
            Conversation conversation,
            BiFunction<ByteString, RequestScope, CompletionStage<HttpResponse>> work) {
        Reservation memory = conversation.reserve();
        return bodies.read(request, memory, body -> {
                    RequestScope scope = conversation.begin(memory);
                    return whenParsable(body, scope)
                            .thenComposeAsync(
                                    _ -> work.apply(body, scope),
                                    body.length() <= INLINE_BYTES ? Runnable::run : workers)
                            .exceptionally(failure -> Problem.of(failure).toResponse())
                            .whenComplete((response, _) -> {
                                if (response == null || response.entity().isStrict()) {
                                    scope.close();
                                }
                            });
                })
                .whenComplete((response, _) -> {
                    if (response == null || response.status().isFailure()) {
                        memory.close();
                    }
                });
    }

    /** Completes once there is room for what a body becomes when it is parsed. */
    private CompletableFuture<Void> whenParsable(ByteString body, RequestScope scope) {
        if (body.isEmpty()) {
            return CompletableFuture.allOf();
        }
        return CompletableFuture.supplyAsync(
                        () -> JsonInput.heapBytes(body), body.length() <= INLINE_BYTES ? Runnable::run : workers)
                .thenCompose(scope::whenReserved);
    }

    private CompletionStage<HttpResponse> run(Call call) {
        Route route = call.route();
        CompletableFuture<HttpResponse> response =
                route.handler().apply(call).thenCompose(reply -> render(reply, call.scope()));
        if (response.isDone()) {
            return response;
        }
        return response.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .exceptionallyCompose(failure -> CompletableFuture.failedFuture(
                        failure instanceof TimeoutException ? timedOut(route) : failure));
    }

    private HttpResponse unrouted(String method, RequestTarget target) {
        List<String> methods = router.methodsOf(target);
        if (methods.isEmpty()) {
            return Router.noRoute().toResponse();
        }
        String allowed = String.join(", ", methods);
        return new Problem(Fault.METHOD_NOT_ALLOWED, "method", "this path takes " + allowed + ", not " + method)
                .toResponse()
                .addHeader(RawHeader.create("Allow", allowed));
    }

    private Problem timedOut(Route route) {
        String reason = "no outcome within " + timeout.toMillis() + " ms";
        return route.writes()
                ? new Problem(Fault.OUTCOME_UNKNOWN, null, reason + "; the write may or may not be committed")
                : new Problem(Fault.UNAVAILABLE, null, reason);
    }

    private CompletableFuture<HttpResponse> render(Reply reply, RequestScope scope) {
        HttpResponse ok = HttpResponse.create()
                .withStatus(reply instanceof Reply.Accepted ? StatusCodes.ACCEPTED : StatusCodes.OK);
        Optional<ByteString> whole = ReplyBuffer.render(reply, (int) Math.min(INLINE_BYTES, maxReplyBytes));
        if (whole.isPresent()) {
            return CompletableFuture.completedFuture(ok.withEntity(reply.contentType(), whole.get()));
        }
        CompletableFuture<ResponseEntity> entity = new CompletableFuture<>();
        replies.execute(() -> {
            try (scope) {
                new LongReply(reply, scope.memory(), maxReplyBytes).send(entity);
            }
        });
        return entity.thenApply(ok::withEntity);
    }
}
