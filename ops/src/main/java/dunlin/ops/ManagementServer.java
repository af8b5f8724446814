package dunlin.ops;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.ServerBinding;
import org.apache.pekko.http.javadsl.server.Route;
import org.apache.pekko.management.javadsl.PekkoManagement;

/** Serves Pekko Management's routes. The port has no authentication, so none of them changes anything. */
public final class ManagementServer implements AutoCloseable {
    private static final Duration GRACE = Duration.ofMillis(200);

    private final ServerBinding binding;

    private ManagementServer(ServerBinding binding) {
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
    public static ManagementServer start(ActorSystem<?> system, InetSocketAddress address) throws IOException {
        // Management could bind by itself, but would then report a taken port only in its log.
        Route routes = PekkoManagement.get(system).getRoutes();
        try {
            return new ManagementServer(Http.get(system)
                    .newServerAt(address.getAddress().getHostAddress(), address.getPort())
                    .bind(routes)
                    .toCompletableFuture()
                    .join());
        } catch (CompletionException e) {
            throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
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
