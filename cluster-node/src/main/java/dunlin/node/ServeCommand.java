package dunlin.node;

import dunlin.cluster.Applicant;
import dunlin.load.Capacity;
import dunlin.node.log.Logging;
import dunlin.node.log.StandardStreams;
import dunlin.node.settings.Addresses;
import dunlin.node.settings.LimitFlags;
import dunlin.node.settings.ListenFlags;
import dunlin.node.settings.LogFlags;
import dunlin.node.settings.NodeSettings;
import dunlin.node.settings.ObjectStoreFlags;
import dunlin.node.settings.SecurityFlags;
import dunlin.node.settings.Seeds;
import dunlin.node.settings.Size;
import dunlin.persistence.StartFailure;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Turns flags into {@link NodeSettings}, and runs a node until a signal stops it. */
@Command(
        name = "serve",
        description = "Runs a node.",
        footer = {
            "",
            "Each flag is also a variable: DUNLIN_RESP_PORT=6380 stands for --resp-port 6380.",
            "A SIZE is bytes, or has the suffix k, m or g. Port 0 takes any free port."
        },
        abbreviateSynopsis = true,
        sortOptions = false)
final class ServeCommand implements Callable<Integer> {
    private static final Duration HEAP_PATIENCE = Duration.ofSeconds(10);
    private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

    @Option(names = "--data", paramLabel = "DIR", description = "The node's folder, made if need be." + DEFAULT)
    String data = "./data";

    @Option(
            names = "--node",
            paramLabel = "NAME",
            description = "The node's name. Default: the first of node-1, node-2, ... that is free.")
    String name = "";

    @Mixin
    ListenFlags listen = new ListenFlags();

    @Option(
            names = "--join",
            paramLabel = "HOST:PORT,...",
            description = "The cluster ports of some nodes to join. The first may found the cluster.")
    String seeds = "";

    @Option(
            names = "--discover-pods",
            paramLabel = "SELECTOR",
            description = "In place of --join: the labels of the cluster's Kubernetes pods.")
    String podSelector = "";

    @Option(
            names = "--cluster-host",
            paramLabel = "HOST",
            description = "The address at which other nodes reach this one. Default: from --host and --join.")
    String clusterHost = "";

    @Option(
            names = "--jdbc-url",
            paramLabel = "URL",
            description = "jdbc:sqlite:FILE or jdbc:postgresql://... Default: SQLite in the folder.")
    String jdbcUrl = "";

    @Mixin
    ObjectStoreFlags objectStore = new ObjectStoreFlags();

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            description = "The RAM that loaded sets may hold. Default: a share of the machine's.")
    Size memory = new Size(0);

    @Option(
            names = "--handoff-seconds",
            paramLabel = "N",
            description = "How long a stop may spend on handing sets to other nodes." + DEFAULT)
    int handoffSeconds = 60;

    @Option(
            names = "--app-version",
            paramLabel = "VERSION",
            description = "The version to claim in the cluster, such as 0.1.1. Default: the build's.")
    String appVersion = Version.NUMBER;

    @Mixin
    LogFlags log = new LogFlags();

    @Option(
            names = "--slow-query-millis",
            paramLabel = "N",
            description = "Logs the reads that take this long. 0 logs none." + DEFAULT)
    int slowQueryMillis = 250;

    @Option(
            names = "--read-timeout-millis",
            paramLabel = "N",
            description = "Stops a read that takes this long, its waits included." + DEFAULT)
    int readTimeoutMillis = (int) Capacity.DEFAULT_READ_TIMEOUT.toMillis();

    @Mixin
    SecurityFlags security = new SecurityFlags();

    @Mixin
    LimitFlags limits = new LimitFlags();

    private final Map<String, String> environment;

    ServeCommand(Map<String, String> environment) {
        this.environment = environment;
    }

    @Override
    public Integer call() {
        log.apply();
        NodeSettings settings = settings();
        Logging.setNode(settings.applicant().name());
        HeapWatch.start(HEAP_PATIENCE);
        Node node = Node.start(settings);
        CompletableFuture<Void> signal = StopSignals.install();
        node.announce(StandardStreams.OUT);
        CompletableFuture.anyOf(signal, node.failure()).join();
        if (!signal.isDone()) {
            node.abandon();
            return 1;
        }
        node.close();
        return 0;
    }

    NodeSettings settings() {
        if (!name.isEmpty() && !name.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,62}")) {
            throw new StartFailure("--node must be 1 to 63 letters, digits, dots, dashes or underscores, and start"
                    + " with a letter or digit, not '" + name + "'");
        }
        if (data.isBlank()) {
            throw new StartFailure("--data must name a folder");
        }
        if (handoffSeconds < 0) {
            throw new StartFailure("--handoff-seconds must not be negative");
        }
        if (readTimeoutMillis < 1) {
            throw new StartFailure("--read-timeout-millis must be at least 1");
        }
        if (slowQueryMillis < 0) {
            throw new StartFailure("--slow-query-millis must not be negative");
        }
        if (!appVersion.matches("[0-9]{1,9}(\\.[0-9]{1,9}){2}(-[A-Za-z0-9]{1,32})?")) {
            throw new StartFailure("--app-version must be like 1.2.3 or 1.2.3-rc1, not '" + appVersion + "'");
        }
        Seeds join = Seeds.parse(seeds);
        InetAddress address = Addresses.resolve("--host", listen.host());
        if (!podSelector.isBlank() && (!seeds.isBlank() || (address.isAnyLocalAddress() && clusterHost.isEmpty()))) {
            throw new StartFailure(
                    "--discover-pods takes the place of --join, and needs the pod's address in --host or --cluster-host");
        }
        InetAddress member = clusterHost.isEmpty()
                ? join.ownAddress(address, listen.clusterPort())
                : Addresses.resolve("--cluster-host", clusterHost);
        var addresses = Addresses.of(
                address, listen.respPort(), listen.httpPort(), listen.managementPort(), member, listen.clusterPort());
        return new NodeSettings(
                Path.of(data).toAbsolutePath().normalize(),
                jdbcUrl.isBlank() ? null : jdbcUrl.strip(),
                new Applicant(name.isEmpty() ? null : name, join.addresses(), appVersion),
                podSelector.strip(),
                addresses,
                limits.limits(),
                memory.bytes(),
                Duration.ofSeconds(handoffSeconds),
                Duration.ofMillis(slowQueryMillis),
                Duration.ofMillis(readTimeoutMillis),
                security.gate(environment, addresses),
                security.betweenNodes(),
                objectStore.settings(environment));
    }
}
