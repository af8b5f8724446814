package dunlin.faults;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dunlin.postgres.PgBouncer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The entry point of {@code ./dunlin faults}. It exits with 1 on any finding. */
@CommandLine.Command(
        name = "dunlin faults",
        description = "Injects faults into a cluster of real processes, and checks what its clients saw.",
        abbreviateSynopsis = true,
        sortOptions = false,
        usageHelpWidth = 100)
public final class Faults implements Callable<Integer> {
    @Mixin
    Options options = new Options();

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this help.")
    boolean help;

    @Spec
    CommandSpec command;

    private Faults() {}

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Faults()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        require(options.count > 0, "--count must be positive");
        require(options.pauseMillis >= 0, "--pause-millis must not be negative");
        require(options.nodes == 1 || options.nodes >= 3, "--nodes must be 1, or 3 and more: two have no majority");
        require(
                options.atOnce == 1 || (options.atOnce > 1 && options.atOnce < options.nodes),
                "--at-once must be 1, or more and below --nodes");
        require(!options.mixed || options.nodes > 1, "--mixed needs more than one node");
        require(
                !options.mixed || !options.pgbouncer,
                "--mixed excludes --pgbouncer: the release does not work behind it");
        require(
                !options.pgbouncer || PgBouncer.program().isPresent(),
                "--pgbouncer needs pgbouncer, which is not installed");
        require(
                !options.defaultTimings
                        || !command.commandLine().getParseResult().hasMatchedOption("--failover-millis"),
                "--default-timings excludes --failover-millis");
        require(!options.objectStore || !options.mixed, "--mixed excludes --object-store: the release has none");
        require(
                !options.objectStore || S3Server.program().isPresent(),
                "--object-store needs SeaweedFS's weed on the PATH");
        if (!Isolation.isInside()) {
            return Isolation.run(
                    Faults.class, command.commandLine().getParseResult().originalArgs(), System.out);
        }
        Isolation.exitWithParent();
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.WARN);
        List<Fault> wanted = options.only == null ? Fault.survivable() : options.only;
        List<Fault> kinds = wanted.stream()
                .filter(fault -> fault.isPossible(options, Isolation.hasNamespaces()))
                .toList();
        require(!kinds.isEmpty(), "None of " + wanted + " is possible here");
        if (kinds.size() < wanted.size()) {
            System.out.println("Not possible here, and left out: "
                    + wanted.stream().filter(fault -> !kinds.contains(fault)).toList());
        }
        return new Run(options, Folder.createIn(options.folder), System.out).play(kinds) ? 0 : 1;
    }

    private void require(boolean condition, String message) {
        if (!condition) {
            throw new ParameterException(command.commandLine(), message);
        }
    }
}
