package dunlin.faults;

import static java.util.Objects.requireNonNull;

import dunlin.node.NodeProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code ./dunlin faults}. */
final class Options {
    static final Duration DEFAULT_FAILOVER = Duration.ofSeconds(8);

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

    @Option(names = "--at-once", paramLabel = "N", description = "How many faults strike together." + DEFAULT)
    int atOnce = 1;

    @Option(names = "--pgbouncer", description = "Puts PgBouncer in transaction mode before the database.")
    boolean pgbouncer;

    @Option(names = "--object-store", description = "Keeps checkpoints in SeaweedFS, through its S3 port.")
    boolean objectStore;

    @Option(
            names = "--index",
            paramLabel = "KIND",
            description = "Gives the lasting sets this index, and enough elements to use it.")
    @Nullable
    String index;

    @Option(names = "--mixed", description = "Runs the release on some of the nodes. It needs a full git clone.")
    boolean mixed;

    @Option(names = "--default-timings", description = "Runs the nodes with the timings and JVM flags that users get.")
    boolean defaultTimings;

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

    /** Folders with the layout of the tar.gz. */
    @Option(names = "--current-build", hidden = true)
    @Nullable
    Path currentBuild;

    @Option(names = "--released-build", hidden = true)
    @Nullable
    Path releasedBuild;

    Path launcher() {
        return requireNonNull(currentBuild, "./dunlin gives this").resolve("bin/dunlin");
    }

    Path releasedLauncher() {
        return requireNonNull(releasedBuild, "./dunlin gives this").resolve("bin/dunlin");
    }

    Duration failover() {
        return defaultTimings ? DEFAULT_FAILOVER : Duration.ofMillis(failoverMillis);
    }

    private String pauses() {
        return pauseMillis == 0
                ? ""
                : Stream.of("BEFORE_SEND", "BEFORE_PLAN", "BEFORE_APPLY", "AFTER_VIEW")
                        .map(point -> point + ":" + pauseMillis)
                        .collect(Collectors.joining(",", " -Ddunlin.pauseAt=", ""));
    }

    /** The launcher is null for the class path. A launcher brings its own archive, and the release cannot pause. */
    String nodeJavaOptions(@Nullable Path launcher) {
        String pauses = mixed && releasedLauncher().equals(launcher) ? "" : pauses();
        String archive = nodeArchive == null || launcher != null
                ? ""
                : " -XX:SharedArchiveFile=" + nodeArchive + " -Xlog:cds*=off,aot*=off:stderr";
        String own = defaultTimings
                ? "-Xmx1g"
                : NodeProcess.QUICK_START + " -Xmx512m -Ddunlin.failover-millis=" + failoverMillis;
        return own + archive + pauses + " " + System.getenv().getOrDefault("DUNLIN_JAVA_OPTS", "");
    }
}
