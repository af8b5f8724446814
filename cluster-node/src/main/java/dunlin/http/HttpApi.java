package dunlin.http;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.http.routes.Router;
import dunlin.http.routes.ThisNode;
import dunlin.http.routes.WatchRoutes;
import dunlin.load.Capacity;
import dunlin.migration.Migrations;
import dunlin.ops.management.ManagementServer;
import dunlin.ops.metrics.ApiMeters;
import dunlin.ops.metrics.ClusterTraffic;
import dunlin.ops.trouble.TroubleWatch;
import dunlin.security.Guards;
import dunlin.security.Tls;
import dunlin.service.FormatInfo;
import dunlin.service.Limits;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.ConnectionContext;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.ServerBinding;
import org.apache.pekko.http.javadsl.ServerBuilder;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.headers.Connection;
import org.apache.pekko.http.javadsl.settings.ServerSettings;
import org.apache.pekko.japi.Pair;
import org.apache.pekko.stream.Materializer;
import org.apache.pekko.stream.OverflowStrategy;
import org.apache.pekko.stream.javadsl.Flow;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server of a node. */
public final class HttpApi implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);

    /** Connections past the limit that are accepted only to be told so. Any more wait in the listen queue. */
    private static final int TURNED_AWAY = 1024;

    private static final Duration GRACE = Duration.ofSeconds(5);

    private final ServerBinding binding;

    /**
     * What the routes answer from.
     *
     * @param workers parse large bodies
     * @param replies gives each long reply a thread that may block
     */
    public record Sources(
            Guards guards,
            ApiMeters meters,
            Migrations migrations,
            TroubleWatch troubles,
            ManagementServer management,
            ClusterTraffic traffic,
            Supplier<FormatInfo> format,
            Executor workers,
            Executor replies) {}

    private HttpApi(ServerBinding binding) {
        this.binding = binding;
    }

    /**
     * Listens, and returns once requests are accepted.
     *
     * @throws BindException if the address is taken, or is not this machine's
     */
    public static HttpApi start(
            ActorSystem<?> system,
            InetSocketAddress address,
            @Nullable Tls tls,
            Sources sources,
            Limits limits,
            ThisNode node)
            throws IOException {
        Config config = config(system, limits);

        Exchange exchange = new Exchange(
                new Router(
                        sources.migrations(),
                        sources.troubles(),
                        sources.format(),
                        new WatchRoutes(sources.management(), sources.traffic()),
                        limits,
                        node),
                new Doorkeeper(sources.guards(), address),
                sources.meters(),
                new BodyReader(
                        Materializer.matFromSystem(system),
                        limits.requestBytes(),
                        config.getDuration("dunlin.http.body-timeout")),
                sources.workers(),
                sources.replies(),
                limits.outputBytes(),
                config.getDuration("dunlin.http.reply-timeout"));
        MalformedRequests.countIn(sources.meters());
        ServerBuilder server = Http.get(system)
                .newServerAt(address.getHostString(), address.getPort())
                .withSettings(ServerSettings.create(config));

        try {
            return new HttpApi((tls == null ? server : server.enableHttps(ConnectionContext.httpsServer(tls::server)))
                    .bindFlow(connection(exchange, sources.guards().capacity(), limits.connections()))
                    .toCompletableFuture()
                    .join());
        } catch (CompletionException e) {
            throw bindFailure(e);
        }
    }

    public InetSocketAddress address() {
        return binding.localAddress();
    }

    /** Stops listening, and gives the requests under way a few seconds to finish. */
    @Override
    public void close() {
        try {
            binding.terminate(GRACE)
                    .toCompletableFuture()
                    .orTimeout(2 * GRACE.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        } catch (CompletionException e) {
            LOG.warn("The HTTP server did not stop cleanly", e);
        }
    }

    private static Config config(ActorSystem<?> system, Limits limits) {
        // A key and a name of the greatest length must fit with every byte percent-encoded.
        long uriLength = 3L * limits.keyBytes() + 3L * limits.nameBytes() + 1024;
        Config fromLimits = ConfigFactory.parseMap(Map.of(
                "pekko.http.server.max-connections",
                Math.clamp((long) limits.connections() + TURNED_AWAY, 1, Integer.MAX_VALUE),
                "pekko.http.server.parsing.max-uri-length",
                Math.min(uriLength, 1 << 30),
                "pekko.http.server.parsing.max-chunk-size",
                limits.requestBytes()));
        return ConfigFactory.systemProperties()
                .withFallback(fromLimits)
                .withFallback(ConfigFactory.parseResources(HttpApi.class, "server.conf"))
                .withFallback(system.settings().config());
    }

    /** Pekko runs this flow once for each connection, so its state is that connection's. */
    private static Flow<HttpRequest, HttpResponse, NotUsed> connection(
            Exchange exchange, Capacity capacity, int limit) {
        Semaphore places = new Semaphore(limit);
        HttpResponse turnAway = new Problem(
                        Fault.TOO_MANY_CONNECTIONS, null, "the node is at its limit of " + limit + " connections")
                .toResponse()
                .addHeader(Connection.create("close"));
        return Flow.<HttpRequest, HttpResponse, NotUsed>fromMaterializer(
                        (_, _) -> answering(exchange, new Conversation(capacity), places, turnAway))
                .mapMaterializedValue(_ -> NotUsed.getInstance());
    }

    private static Flow<HttpRequest, HttpResponse, NotUsed> answering(
            Exchange exchange, Conversation conversation, Semaphore places, HttpResponse turnAway) {
        return Flow.<HttpRequest>create()
                .watchTermination((none, end) -> {
                    end.whenComplete((_, failure) -> conversation.ended(failure != null));
                    return none;
                })
                // Its demand keeps Pekko reading from the socket during a request, which is how a close is noticed.
                .buffer(1, OverflowStrategy.backpressure())
                .<Boolean, CompletionStage<HttpResponse>>statefulMap(
                        places::tryAcquire,
                        (hadPlace, request) -> {
                            boolean hasPlace = hadPlace || places.tryAcquire();
                            return Pair.create(
                                    hasPlace,
                                    hasPlace
                                            ? exchange.answer(request, conversation)
                                            : CompletableFuture.completedFuture(exchange.counted(turnAway)));
                        },
                        hadPlace -> {
                            if (hadPlace) {
                                places.release();
                            }
                            return Optional.empty();
                        })
                .mapAsync(1, response -> response);
    }

    private static BindException bindFailure(CompletionException failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        BindException result = new BindException(root.getMessage());
        result.initCause(failure.getCause());
        return result;
    }
}
