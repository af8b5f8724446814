package dunlin.ops.management;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.ops.metrics.Metrics;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.ServerBinding;
import org.apache.pekko.http.javadsl.model.ContentType;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpEntity;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.server.Directives;
import org.apache.pekko.http.javadsl.server.Route;
import org.apache.pekko.japi.function.Function;
import org.apache.pekko.management.javadsl.PekkoManagement;

/** Serves Pekko Management's routes and the metrics. The port has no authentication, so none of them changes anything. */
public final class ManagementServer implements AutoCloseable {
    private static final Duration GRACE = Duration.ofMillis(200);

    private static final ContentType PROMETHEUS_TEXT = ContentTypes.parse("text/plain; version=0.0.4; charset=utf-8");

    private final ServerBinding binding;
    private final Function<HttpRequest, CompletionStage<HttpResponse>> handler;

    private ManagementServer(ServerBinding binding, Function<HttpRequest, CompletionStage<HttpResponse>> handler) {
        this.handler = handler;
        this.binding = binding;
    }

    /** Settings to merge into those of the actor system. */
    public static Config pekkoConfig(InetSocketAddress address) {
        return ConfigFactory.parseMap(Map.of(
                "pekko.management.http.hostname",
                address.getAddress().getHostAddress(),
                "pekko.management.http.port",
                address.getPort(),
                "pekko.management.http.route-providers-read-only",
                true,
                "pekko.management.http.routes.cluster-bootstrap",
                ""));
    }

    /** Binds the port. The system must have been given {@link #pekkoConfig} and {@link Readiness#setup}. */
    public static ManagementServer start(ActorSystem<?> system, InetSocketAddress address, Metrics metrics)
            throws IOException {
        // Management could bind by itself, but would then report a taken port only in its log.
        Route routes = Directives.concat(
                Directives.path(
                        "metrics",
                        () -> Directives.get(() -> Directives.complete(HttpResponse.create()
                                .withEntity(PROMETHEUS_TEXT, metrics.scrape().getBytes(UTF_8))))),
                PekkoManagement.get(system).getRoutes());
        var handler = routes.handler(system);
        try {
            return new ManagementServer(
                    Http.get(system)
                            .newServerAt(address.getAddress().getHostAddress(), address.getPort())
                            .bind(handler)
                            .toCompletableFuture()
                            .join(),
                    handler);
        } catch (CompletionException e) {
            throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
        }
    }

    /** The JSON of {@code /cluster/members}, for those who cannot reach this port. */
    public CompletableFuture<String> members() {
        return CompletableFuture.completedFuture(HttpRequest.GET("/cluster/members"))
                .thenCompose(this::answer)
                .thenApply(response ->
                        ((HttpEntity.Strict) response.entity()).getData().utf8String());
    }

    private CompletionStage<HttpResponse> answer(HttpRequest request) {
        try {
            return handler.apply(request);
        } catch (Exception e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    public InetSocketAddress address() {
        return binding.localAddress();
    }

    @Override
    public void close() {
        binding.terminate(GRACE).toCompletableFuture().join();
    }
}
