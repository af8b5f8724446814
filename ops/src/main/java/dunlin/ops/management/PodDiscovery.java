package dunlin.ops.management;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.cluster.Leads;
import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.ClassicActorSystemProvider;
import org.apache.pekko.actor.setup.Setup;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.management.cluster.bootstrap.ClusterBootstrap;
import org.apache.pekko.management.cluster.bootstrap.ClusterBootstrapSettings;
import org.apache.pekko.management.cluster.bootstrap.JoinDecision;
import org.apache.pekko.management.cluster.bootstrap.JoinOtherSeedNodes;
import org.apache.pekko.management.cluster.bootstrap.JoinSelf$;
import org.apache.pekko.management.cluster.bootstrap.KeepProbing$;
import org.apache.pekko.management.cluster.bootstrap.LowestAddressJoinDecider;
import org.apache.pekko.management.cluster.bootstrap.SeedNodesInformation;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;

/**
 * Finds the cluster among Kubernetes pods, by Cluster Bootstrap. Bootstrap's decision is only advice: the node founds or
 * joins by itself, once the database has shown that it belongs. It goes in the setup of the actor system.
 */
public final class PodDiscovery extends Setup {
    private final String selector;
    private volatile Leads leads = new Leads(List.of(), List.of(), false);

    public PodDiscovery(String selector) {
        this.selector = selector;
    }

    /** Settings to merge into those of the actor system, ahead of {@link ManagementServer}'s. */
    public Config pekkoConfig(InetAddress pod) {
        return ConfigFactory.parseMap(Map.of(
                        "pekko.management.http.hostname", pod.getHostAddress(),
                        "pekko.discovery.kubernetes-api.pod-label-selector", selector.replace("%", "%%")))
                .withFallback(ConfigFactory.parseResources(PodDiscovery.class, "bootstrap.conf"));
    }

    /**
     * Starts looking. The management port must be open.
     *
     * @throws StartFailure outside a pod
     */
    public Supplier<Leads> start(ClassicActorSystemProvider system) {
        Config api = system.classicSystem().settings().config().getConfig("pekko.discovery.kubernetes-api");
        String variable = api.getString("api-service-host-env-name");
        if (System.getenv(variable) == null) {
            throw new StartFailure("--discover-pods works only in a Kubernetes pod, and " + variable + " is not set");
        }
        Path file = Path.of(api.getString("pod-namespace-path"));
        try {
            // The namespace keeps two deployments that were given one database from taking each other for kin.
            String pods = Files.readString(file).strip() + "/" + selector.replace(',', ';');
            leads = new Leads(List.of("pods " + pods), List.of(), false);
        } catch (IOException e) {
            throw new StartFailure("--discover-pods needs the pod's service account, and cannot read " + file, e);
        }
        ClusterBootstrap.get(system).start();
        return () -> leads;
    }

    /** Pekko builds it by reflection. */
    public static final class Decider extends LowestAddressJoinDecider {
        private final org.apache.pekko.actor.ActorSystem system;

        public Decider(org.apache.pekko.actor.ActorSystem system, ClusterBootstrapSettings settings) {
            super(system, settings);
            this.system = system;
        }

        @Override
        public Future<JoinDecision> decide(SeedNodesInformation information) {
            return FutureConverters.asScala(
                    FutureConverters.asJava(super.decide(information)).thenApply(this::pass));
        }

        /** A member ignores being told to join, and Bootstrap stops probing once it has said so. */
        private JoinDecision pass(JoinDecision decision) {
            List<String> contacts = decision instanceof JoinOtherSeedNodes others
                    ? CollectionConverters.asJava(others.seedNodes()).stream()
                            .map(Decider::hostAndPort)
                            .toList()
                    : List.of();
            PodDiscovery discovery =
                    system.settings().setup().get(PodDiscovery.class).orElseThrow();
            discovery.leads = new Leads(discovery.leads.seeds(), contacts, decision.equals(JoinSelf$.MODULE$));
            boolean isUp = Cluster.get(system).selfMember().status().equals(MemberStatus.up());
            return isUp && !contacts.isEmpty() ? decision : KeepProbing$.MODULE$;
        }

        private static String hostAndPort(Address address) {
            return address.getHost().orElseThrow() + ":" + address.getPort().orElseThrow();
        }
    }
}
