package dunlin.faults;

import dunlin.node.NodeProcess;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code ./dunlin faults}. */
final class Options {
    private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";

    @Option(names = "--count", paramLabel = "N", description = "How many faults to inject." + DEFAULT)
    int count = 200;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Fixes the faults and the clients' choices, not their timing.")
    long seed = ThreadLocalRandom.current().nextLong(1_000_000);

    @Option(
            names = "--only",
            paramLabel = "KIND",
            split = ",",
            description = "Of: ${COMPLETION-CANDIDATES}. Default: all but the last, which must fail the run.")
    @Nullable
    List<Fault> only;

    @Option(names = "--nodes", paramLabel = "N", description = "1, or 3 and more." + DEFAULT)
    int nodes = 3;

    @Option(names = "--failover-millis", paramLabel = "N", description = "Scales the nodes' failure timings." + DEFAULT)
    int failoverMillis = 3000;

    @Option(
            names = "--pause-millis",
            paramLabel = "N",
            description = "The longest random pause of a node's thread in a read or a write; 0 for none." + DEFAULT)
    int pauseMillis = 20;

    @Option(names = "--log-level", paramLabel = "LEVEL", description = "Of the nodes." + DEFAULT)
    String logLevel = "info";

    @Option(names = "--folder", paramLabel = "DIR", description = "Where the run makes its folder." + DEFAULT)
    Path folder = Path.of(System.getProperty("java.io.tmpdir"));

    @Option(names = "--node-class-path", hidden = true)
    String nodeClassPath = System.getProperty("java.class.path");

    /** The classes that the launcher has archived for that class path. */
    @Option(names = "--node-archive", hidden = true)
    @Nullable
    Path nodeArchive;

    private String pauses() {
        return pauseMillis == 0
                ? ""
                : Stream.of("BEFORE_SEND", "BEFORE_PLAN", "BEFORE_APPLY", "AFTER_VIEW")
                        .map(point -> point + ":" + pauseMillis)
                        .collect(Collectors.joining(",", " -Ddunlin.pauseAt=", ""));
    }

    String nodeJavaOptions() {
        String archive =
                nodeArchive == null ? "" : " -XX:SharedArchiveFile=" + nodeArchive + " -Xlog:cds*=off,aot*=off";
        return NodeProcess.QUICK_START + " -Xmx512m" + archive + " -Ddunlin.failover-millis=" + failoverMillis
                + pauses() + " " + System.getenv().getOrDefault("DUNLIN_JAVA_OPTS", "");
    }
}
