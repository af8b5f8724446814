package dunlin.node.usage;

import dunlin.persistence.StartFailure;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;

/** A command that a launcher runs itself. It is known here for the help and the suggestions. */
public record LauncherCommand(String name, String summary, String details) implements Runnable {
    private static final List<LauncherCommand> OF_CHECKOUT = List.of(
            new LauncherCommand(
                    "package",
                    "Builds the tar.gz that runs with only a JDK.",
                    "It is written to target/, and its path is printed."),
            new LauncherCommand("test", "Runs the linters and every test.", "Further arguments go to Maven."),
            new LauncherCommand("faults", "Runs the long fault test of a cluster.", "faults --help lists its flags."),
            new LauncherCommand(
                    "release-check",
                    "Checks that this build breaks nothing of the release.",
                    "release-check --help lists its flags."),
            new LauncherCommand(
                    "kubernetes-check",
                    "Runs the manifests on a real control plane.",
                    "kubernetes-check --help lists its flags."),
            new LauncherCommand("bench", "Runs the benchmarks.", "bench --help lists them."));

    private static final LauncherCommand PREPARE = new LauncherCommand(
            "prepare",
            "Makes every later start faster.",
            "It runs a throwaway node on free loopback ports, and keeps the classes that it loaded in lib/classes.jsa."
                    + " Run it again after a change of JDK.");

    /** A checkout needs no {@code prepare}, since each build ends with it. */
    public static Stream<CommandSpec> all(boolean checkout) {
        return (checkout ? OF_CHECKOUT.stream() : Stream.of(PREPARE)).map(LauncherCommand::spec);
    }

    static boolean isOfCheckout(String name) {
        return OF_CHECKOUT.stream().anyMatch(command -> command.name.equals(name));
    }

    private CommandSpec spec() {
        CommandSpec spec = CommandSpec.wrapWithoutInspection(this).name(name);
        spec.usageMessage().description(summary, details);
        return spec;
    }

    @Override
    public void run() {
        throw new StartFailure(name + " is run by the launcher, and must be its first argument");
    }
}
