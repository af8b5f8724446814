package dunlin.release;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dunlin.faults.Host;
import dunlin.faults.Shell;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The entry point of {@code ./dunlin release-check}. */
@Command(
        name = "dunlin release-check",
        description =
                "Builds the released commit, and checks that its programs, data and clusters work with this build.",
        footer = "%nIt exits with 1 if a part fails, and then keeps the logs and the data.",
        abbreviateSynopsis = true,
        sortOptions = false,
        usageHelpWidth = 100)
public final class ReleaseCheck implements Callable<Integer> {
    @Option(names = "--full", description = "Runs each part on both databases, with more data and more faults.")
    boolean full;

    @Option(
            names = "--only",
            paramLabel = "PART",
            split = ",",
            description = "Of: ${COMPLETION-CANDIDATES}. Default: all.")
    List<Part> parts = List.of(Part.values());

    @Option(
            names = "--database",
            paramLabel = "KIND",
            description = "Runs the parts on this one alone: ${COMPLETION-CANDIDATES}.")
    @Nullable
    Backend backend;

    @Option(
            names = "--first-port",
            paramLabel = "PORT",
            description = "Nodes that need fixed ports take free ones above this. Default: ${DEFAULT-VALUE}.")
    int firstPort = 23_000;

    @Option(
            names = "--folder",
            paramLabel = "DIR",
            description = "Where the run makes its folder. Default: ${DEFAULT-VALUE}.")
    Path parent = Path.of(System.getProperty("java.io.tmpdir"));

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this help.")
    boolean help;

    @Option(names = "--released-build", hidden = true, required = true)
    Path released;

    @Option(names = "--current-build", hidden = true, required = true)
    Path current;

    private ReleaseCheck() {}

    public static void main(String[] arguments) {
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.WARN);
        System.exit(new CommandLine(new ReleaseCheck())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        Host.takePortsAbove(firstPort);
        Path folder = Files.createTempDirectory(Files.createDirectories(parent.toAbsolutePath()), "dunlin-release-");
        boolean passed = true;
        try (var databases = new Databases(folder.resolve("postgres"))) {
            for (Part part : parts) {
                for (Backend each : part.backends(full, backend)) {
                    String name = part.usesDatabase() ? part + "-" + each : part.toString();
                    Path own = Files.createDirectories(folder.resolve(name));
                    passed &= run(part, new Trial(new Build(released), new Build(current), databases, each, own, full));
                }
            }
        }
        if (passed) {
            Shell.delete(folder);
        }
        System.out.println(passed ? "This build keeps the release's promises." : "The logs and data are in " + folder);
        return passed ? 0 : 1;
    }

    private static boolean run(Part part, Trial trial) throws IOException {
        long start = System.nanoTime();
        try {
            report(trial, "ok", start, part.check(trial));
            return true;
        } catch (AssertionError | IOException | RuntimeException e) {
            report(trial, "FAILED", start, e instanceof AssertionError ? e.getMessage() : e.toString());
            try (var trace =
                    new PrintWriter(Files.newBufferedWriter(trial.folder().resolve("failure.txt")))) {
                e.printStackTrace(trace);
            }
            return false;
        }
    }

    private static void report(Trial trial, String verdict, long start, String detail) {
        long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
        System.out.printf("%-20s %-6s %4d s  %s%n", trial.folder().getFileName(), verdict, seconds, detail);
    }
}
