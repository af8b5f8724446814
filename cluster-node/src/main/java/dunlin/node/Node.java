package dunlin.node;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.actors.StartedNode;
import dunlin.actors.StoreOptions;
import dunlin.actors.VectorStore;
import dunlin.cluster.Timings;
import dunlin.http.HttpApi;
import dunlin.http.routes.ThisNode;
import dunlin.load.ScopedService;
import dunlin.migration.Migrations;
import dunlin.migration.job.SetJobs;
import dunlin.node.log.LogText;
import dunlin.node.log.Logging;
import dunlin.node.settings.Addresses;
import dunlin.node.settings.Endpoint;
import dunlin.node.settings.NodeSettings;
import dunlin.node.usage.JvmProperties;
import dunlin.ops.management.ManagementServer;
import dunlin.ops.management.PodDiscovery;
import dunlin.ops.management.Readiness;
import dunlin.ops.metrics.ApiMeters;
import dunlin.ops.metrics.ClusterTraffic;
import dunlin.ops.metrics.Metrics;
import dunlin.ops.trouble.TroubleWatch;
import dunlin.persistence.Pools;
import dunlin.resp.RespServer;
import dunlin.security.ClusterTls;
import dunlin.security.Guards;
import dunlin.security.KeyRing;
import dunlin.service.Limits;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.apache.pekko.actor.setup.Setup;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The parts of a running node, and the order in which they start and stop. For one thread. */
final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);

    private final NodeSettings settings;
    private final Readiness readiness = new Readiness();

    /** What has started, in the order in which it must stop. */
    private final List<Part> parts = new ArrayList<>();

    private CompletableFuture<String> failure = new CompletableFuture<>();
    private Runnable abandonStore = () -> {};
    private String name = "";
    private Ports ports = new Ports(0, 0, 0, 0);

    /** The ports in use, which differ from those asked for where that was 0. */
    record Ports(int resp, int http, int management, int cluster) {}

    private Node(NodeSettings settings) {
        this.settings = settings;
    }

    /** Returns once both APIs take commands. If it throws, whatever had started has stopped. */
    static Node start(NodeSettings settings) {
        settings.addresses().requireFree();
        var node = new Node(settings);
        try {
            node.startParts();
            return node;
        } catch (RuntimeException e) {
            node.stopParts();
            throw e;
        }
    }

    private void startParts() {
        Addresses at = settings.addresses();
        Limits limits = settings.limits();
        VectorStore store = VectorStore.open(new StoreOptions(
                settings.data(),
                settings.jdbcUrl(),
                settings.applicant(),
                limits,
                settings.memoryBudget(),
                settings.readTimeout(),
                settings.objectStore()));
        parts.addFirst(new Part("The store", store));

        // The store's last writes need the actors, and probes should be answered for as long as it checkpoints.
        Optional<PodDiscovery> pods = Optional.of(settings.podSelector())
                .filter(selector -> !selector.isEmpty())
                .map(PodDiscovery::new);
        Member member = startMember(store, pods);
        parts.addLast(new Part("The actor system", member));

        Metrics metrics = new Metrics(settings.applicant().version(), settings.slowQuery());
        var management = listen(at.management(), address -> ManagementServer.start(member.system(), address, metrics));
        parts.add(1, new Part("The management server", management));

        StartedNode started = store.start(member.system(), pods.map(discovery -> discovery.start(member.system())));
        ScopedService service = started.service();
        failure = started.membership()
                .lost()
                .applyToEither(member.terminated().thenApply(_ -> "the actor system has ended"), reason -> reason);
        readiness.unless(started.store().tables().database()::isReadOnly);
        name = started.name();
        Logging.setNode(name);
        abandonStore = started.membership()::leave;
        Migrations migrations = new Migrations(member.system(), started, Timings.CONFIGURED.quiet());
        TroubleWatch troubles = new TroubleWatch(started, migrations);
        parts.addFirst(new Part("The watch for trouble", troubles));
        parts.addFirst(new Part("The migrations", migrations));
        SetJobs jobs = new SetJobs(member.system(), started);
        parts.addFirst(new Part("The jobs", jobs));
        KeyRing keys = new KeyRing(settings.gate().keys(), started);
        parts.addFirst(new Part("The keys", keys));
        metrics.watch(started, migrations, jobs, troubles);
        Function<ApiMeters, Guards> guards = api -> new Guards(keys, api.service(), started.names(), jobs);
        ApiMeters respMeters = metrics.of("resp", service);
        ApiMeters httpMeters = metrics.of("http", service);
        Pools pools = started.store().pools();
        var resp = listen(
                at.resp(),
                address -> RespServer.start(
                        address,
                        settings.gate().tls(),
                        guards.apply(respMeters),
                        respMeters,
                        limits,
                        Version.NUMBER,
                        pools.replies()));
        parts.addFirst(new Part("The RESP server", resp));
        failure = failure.applyToEither(resp.failure(), reason -> reason);
        var sources = new HttpApi.Sources(
                guards.apply(httpMeters),
                httpMeters,
                migrations,
                troubles,
                management,
                new ClusterTraffic(started, metrics),
                started.membership().formatGate()::info,
                pools.atMost(Pools.CORES),
                pools.replies());
        var self = describe(resp.address().getPort());
        var http = listen(
                at.http(),
                address ->
                        HttpApi.start(member.system(), address, settings.gate().tls(), sources, limits, self));
        parts.addFirst(new Part("The HTTP server", http));
        parts.addFirst(new Part("The hand-over", () -> migrations.handOver(settings.handoff())));
        ports = new Ports(
                self.respPort(), http.address().getPort(), management.address().getPort(), member.port());
    }

    private static ThisNode describe(int respPort) {
        boolean checkout = new JvmProperties(System.getProperties()).isCheckout();
        return new ThisNode(Version.NUMBER, respPort, checkout ? "./dunlin" : "bin/dunlin");
    }

    private Member startMember(VectorStore store, Optional<PodDiscovery> pods) {
        Addresses at = settings.addresses();
        Config config = pods.map(discovery ->
                        discovery.pekkoConfig(at.cluster().address().getAddress()))
                .orElseGet(ConfigFactory::empty)
                .withFallback(settings.clusterTls().map(ClusterTls::pekkoConfig).orElseGet(ConfigFactory::empty))
                .withFallback(ManagementServer.pekkoConfig(at.management().address()))
                .withFallback(Migrations.pekkoConfig())
                .withFallback(store.pekkoConfig());
        List<Setup> setups = new ArrayList<>(List.of(readiness.setup()));
        pods.ifPresent(setups::add);
        settings.clusterTls().map(ClusterTls::setup).ifPresent(setups::add);
        return Member.start(at.cluster(), config, setups);
    }

    private static <S> S listen(Endpoint endpoint, Server<S> server) {
        try {
            return server.start(endpoint.address());
        } catch (IOException e) {
            throw endpoint.cannotListen(e);
        }
    }

    /** Turns {@code /ready} to 200 and prints the addresses. */
    void announce(PrintStream out) {
        readiness.set(true);
        Addresses at = settings.addresses();
        String http = settings.gate().scheme("http") + "://" + at.http().withPort(ports.http());
        out.print(Banner.ofNode("""
                Dunlin %s is ready as %s, with its data in %s
                  RESP        %s://%s
                  HTTP        %s
                  Console     %s
                  Management  http://%s
                  Cluster     pekko://dunlin@%s
                """.formatted(
                        Version.NUMBER,
                        name,
                        LogText.line(settings.data().toString()),
                        settings.gate().scheme("redis"),
                        at.resp().withPort(ports.resp()),
                        http,
                        Banner.console(http),
                        at.management().withPort(ports.management()),
                        at.cluster().withPort(ports.cluster()))));
        out.flush();
        if (!at.resp().isLoopback() && !settings.gate().keys().areSet()) {
            LOG.warn(
                    "There is no key: whoever can reach {} can read and change every set",
                    at.resp().host());
        } else if (!at.cluster().isLoopback() && settings.clusterTls().isEmpty()) {
            LOG.warn(
                    "There is no --cluster-ca: whoever can reach {} can read and change every set",
                    at.cluster().withPort(ports.cluster()));
        }
    }

    Ports ports() {
        return ports;
    }

    /** Completes if the node loses its place in the cluster or a part that it needs, after which it is of no use. */
    CompletableFuture<?> failure() {
        return failure;
    }

    /** After a {@link #failure}, and just before the process ends. Nothing is stopped: that would wait for other nodes. */
    void abandon() {
        readiness.set(false);
        LOG.error("Exiting, to be started again: {}", failure.join());
        abandonStore.run();
    }

    @Override
    public void close() {
        readiness.set(false);
        LOG.info("Stopping");
        if (!stopParts()) {
            throw new IllegalStateException("it did not stop cleanly, and will recover at its next start");
        }
        LOG.info("Stopped");
    }

    private boolean stopParts() {
        boolean clean = true;
        while (!parts.isEmpty()) {
            Part part = parts.removeFirst();
            try {
                part.resource().close();
            } catch (Exception e) {
                LOG.error("{} did not stop", part.name(), e);
                clean = false;
            }
        }
        return clean;
    }

    private record Part(String name, AutoCloseable resource) {}

    private interface Server<S> {
        S start(InetSocketAddress address) throws IOException;
    }
}
