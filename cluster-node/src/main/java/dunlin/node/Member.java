package dunlin.node;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.node.settings.Endpoint;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.actor.setup.ActorSystemSetup;
import org.apache.pekko.actor.setup.Setup;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.remote.RemoteTransportException;

/** The node's actor system, which listens for other nodes. */
final class Member implements AutoCloseable {
    private static final long PATIENCE_SECONDS = 60;

    private final ActorSystem<Void> system;
    private final Cluster cluster;

    private Member(ActorSystem<Void> system) {
        this.system = system;
        this.cluster = Cluster.get(system);
    }

    /** Binds the cluster port. {@code parts} holds the settings of the other modules. */
    static Member start(Endpoint endpoint, Config parts, List<Setup> setups) {
        Config address = ConfigFactory.parseMap(Map.of(
                "pekko.remote.artery.canonical.hostname", endpoint.host(),
                "pekko.remote.artery.canonical.port", endpoint.address().getPort()));
        Config config = ConfigFactory.load(address.withFallback(parts)
                .withFallback(ConfigFactory.parseResources(Member.class, "pekko.conf"))
                .withFallback(ConfigFactory.defaultApplication()));
        try {
            return new Member(ActorSystem.create(
                    Behaviors.empty(),
                    "dunlin",
                    ActorSystemSetup.create(setups.toArray(Setup[]::new)).and(BootstrapSetup.create(config))));
        } catch (RemoteTransportException e) {
            throw endpoint.cannotListen(e);
        }
    }

    ActorSystem<Void> system() {
        return system;
    }

    int port() {
        return cluster.selfAddress().getPort().orElseThrow();
    }

    CompletableFuture<?> terminated() {
        return system.getWhenTerminated().toCompletableFuture();
    }

    /** Leaves the cluster and stops every actor. */
    @Override
    public void close() {
        system.terminate();
        terminated().orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    }
}
