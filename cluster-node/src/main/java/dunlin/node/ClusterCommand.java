package dunlin.node;

import dunlin.node.log.StandardStreams;
import dunlin.node.settings.Addresses;
import dunlin.node.settings.Endpoint;
import dunlin.node.settings.ListenFlags;
import dunlin.node.settings.LogFlags;
import dunlin.node.settings.ObjectStoreFlags;
import dunlin.node.settings.SecurityFlags;
import dunlin.node.settings.Size;
import dunlin.persistence.StartFailure;
import dunlin.persistence.context.MemoryBudget;
import dunlin.security.Gate;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Turns flags into the command lines of several nodes, and runs those until a signal stops them. */
@Command(
        name = "cluster",
        description = "Runs several nodes on this machine, and starts again any that exits.",
        footer = {
            "",
            "A port is the first node's, and the others count up from it. Port 0 takes free ports.",
            "Each flag is also a variable. The variables of serve's limits, such as DUNLIN_MAX_COUNT, reach every node."
        },
        abbreviateSynopsis = true,
        sortOptions = false)
final class ClusterCommand implements Callable<Integer> {
    private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

    /** Each is a JVM, so a slip of the finger could take the machine down. */
    private static final int MOST_NODES = 16;

    @Option(names = "--nodes", paramLabel = "N", description = "From 1 to " + MOST_NODES + "." + DEFAULT)
    int nodes = 3;

    @Option(names = "--data", paramLabel = "DIR", description = "Holds a folder for each node." + DEFAULT)
    String data = "./data";

    @Mixin
    ListenFlags listen = new ListenFlags();

    @Option(
            names = "--jdbc-url",
            paramLabel = "URL",
            description = "jdbc:sqlite:FILE or jdbc:postgresql://... Default: SQLite in DIR/dunlin.db.")
    String jdbcUrl = "";

    @Mixin
    ObjectStoreFlags objectStore = new ObjectStoreFlags();

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            description = "The RAM that each node's sets may hold. Default: they share what one node would take.")
    Size memory = new Size(0);

    @Mixin
    LogFlags log = new LogFlags();

    @Mixin
    SecurityFlags security = new SecurityFlags();

    private final Map<String, String> environment;

    ClusterCommand(Map<String, String> environment) {
        this.environment = environment;
    }

    @Override
    public Integer call() {
        log.apply();
        if (nodes < 1 || nodes > MOST_NODES) {
            throw new StartFailure("--nodes must be from 1 to " + MOST_NODES + ", not " + nodes);
        }
        if (data.isBlank()) {
            throw new StartFailure("--data must name a folder");
        }
        List<Addresses> addresses = PortRanges.spread(
                Addresses.of(
                        listen.host(),
                        listen.respPort(),
                        listen.httpPort(),
                        listen.managementPort(),
                        listen.clusterPort()),
                nodes);
        Gate gate = security.gate(environment, addresses.getFirst());
        var _ = security.betweenNodes();
        Path folder = makeFolder();
        return new LocalCluster(folder, plans(folder, addresses), gate, StandardStreams.OUT).run(StopSignals.install());
    }

    private Path makeFolder() {
        Path folder = Path.of(data).toAbsolutePath().normalize();
        try {
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw new StartFailure("cannot make the data folder " + folder + "; choose another with --data", e);
        }
    }

    /** Whatever differs between nodes is a flag, which wins over a variable that was meant for a lone node. */
    private List<ChildNode.Plan> plans(Path folder, List<Addresses> addresses) {
        Map<String, String> variables = new HashMap<>(environment);
        // It may hold a password, and any user of the machine can read a command line.
        variables.put("DUNLIN_JDBC_URL", jdbcUrl.isBlank() ? "jdbc:sqlite:" + folder.resolve("dunlin.db") : jdbcUrl);
        String seeds = addresses.stream()
                .map(at -> at.cluster().withPort(at.cluster().address().getPort()))
                .collect(Collectors.joining(","));
        long budget = memory.bytes() > 0 ? memory.bytes() : MemoryBudget.defaultLimit() / nodes;
        List<ChildNode.Plan> plans = new ArrayList<>();
        for (Addresses at : addresses) {
            String name = "node-" + (plans.size() + 1);
            List<String> flags = new ArrayList<>(List.of(
                    "--node=" + name,
                    "--data=" + folder.resolve(name),
                    "--host=" + at.resp().host(),
                    "--join=" + seeds,
                    "--memory=" + budget));
            flags.addAll(log.asArguments());
            flags.addAll(security.asFlags());
            flags.addAll(objectStore.asFlags());
            for (Endpoint endpoint : PortRanges.endpoints(at)) {
                flags.add(endpoint.flag() + "=" + endpoint.address().getPort());
            }
            plans.add(new ChildNode.Plan(name, at, flags, variables));
        }
        return plans;
    }
}
