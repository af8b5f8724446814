package dunlin.kubernetes.check;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dunlin.faults.Isolation;
import dunlin.faults.Shell;
import dunlin.kubernetes.kubelet.Events;
import dunlin.kubernetes.kubelet.Image;
import dunlin.kubernetes.kubelet.Kubelet;
import dunlin.kubernetes.plane.ControlPlane;
import dunlin.kubernetes.plane.Endpoints;
import dunlin.kubernetes.plane.Program;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.awaitility.core.TerminalFailureException;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The entry point of {@code ./dunlin kubernetes-check}. */
@Command(
        name = "dunlin kubernetes-check",
        description = "Runs the manifests of k8s/ on a real control plane, in a network namespace of its own.",
        footer = "%nIt needs root. It exits with 1 if a scenario fails, and then keeps the logs and the data.",
        abbreviateSynopsis = true,
        sortOptions = false,
        usageHelpWidth = 100)
public final class KubernetesCheck implements Callable<Integer> {
    @Option(
            names = "--only",
            paramLabel = "SCENARIO",
            split = ",",
            description = "Of: ${COMPLETION-CANDIDATES}. Default: all.")
    EnumSet<Scenario> scenarios = EnumSet.allOf(Scenario.class);

    @Option(
            names = "--folder",
            paramLabel = "DIR",
            description = "Where the run makes its folder. Default: ${DEFAULT-VALUE}.")
    Path parent = Path.of(System.getProperty("java.io.tmpdir"));

    @Option(names = "--keep", description = "Keeps the logs and the data of a run that passes too.")
    boolean keep;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this help.")
    boolean help;

    @Option(names = "--released-build", hidden = true, required = true)
    Path released;

    @Option(names = "--current-build", hidden = true, required = true)
    Path current;

    @Spec
    CommandSpec command;

    private String step = "start";
    private long stepStart = System.nanoTime();

    private KubernetesCheck() {}

    public static void main(String[] arguments) {
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.ERROR);
        System.exit(new CommandLine(new KubernetesCheck())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        if (!Isolation.isInside()) {
            List<String> needs = unmetNeeds();
            needs.forEach(need -> System.err.println("dunlin: kubernetes-check needs " + need));
            List<String> arguments = command.commandLine().getParseResult().originalArgs();
            return needs.isEmpty() ? Isolation.run(KubernetesCheck.class, arguments, System.out) : 1;
        }
        if (!Isolation.hasNamespaces()) {
            throw new IllegalStateException("The check never runs on this machine's own network");
        }
        Isolation.exitWithParent();
        Path folder = Files.createTempDirectory(Files.createDirectories(parent.toAbsolutePath()), "dunlin-kubernetes-");
        boolean passed = passes(folder);
        if (passed && !keep) {
            Shell.delete(folder);
        } else {
            System.out.println("The logs and data are in " + folder);
        }
        return passed ? 0 : 1;
    }

    private static List<String> unmetNeeds() throws IOException {
        List<String> needs = new ArrayList<>();
        if (!Program.missing().isEmpty()) {
            needs.add(Program.missing().stream().map(Program::toString).collect(Collectors.joining(", "))
                    + " on the PATH; docs/kubernetes.md says how to install them");
        }
        if (Image.ofPostgres().isEmpty()) {
            needs.add("a PostgreSQL server in /usr/lib/postgresql (apt install postgresql)");
        }
        Isolation.obstacle().ifPresent(reason -> needs.add("Linux, root and iproute2 (" + reason + ")"));
        return needs;
    }

    /** Stops at the first failure, since each scenario starts from the cluster that the one before has left. */
    private boolean passes(Path folder) throws IOException {
        Map<String, Image> images = Map.of(
                "dunlin:" + Deployment.RELEASED,
                Image.ofDunlin(released, ""),
                "dunlin:" + Deployment.CURRENT,
                Image.ofDunlin(current, Deployment.CURRENT),
                "postgres:17-alpine",
                Image.ofPostgres().orElseThrow());
        var events = new Events(folder.resolve("events.log"));
        try (var plane = new ControlPlane(folder.resolve("control-plane"));
                var endpoints = new Endpoints(plane.api());
                var kubelet = new Kubelet(plane.api(), endpoints, events, images, folder.resolve("pods"))) {
            report("ok", "Kubernetes " + plane.api().getKubernetesVersion().getGitVersion());
            var deployment = new Deployment(plane, kubelet, endpoints, events, folder);
            for (Scenario scenario : scenarios) {
                if (scenario.needsNodes() && !deployment.isInstalled()) {
                    step = "install";
                    report(
                            "ok",
                            deployment.install(
                                    scenario == Scenario.ROLLOUT ? Deployment.RELEASED : Deployment.CURRENT));
                }
                step = scenario.toString();
                events.note("The scenario " + scenario + " begins");
                report("ok", scenario.play(deployment));
            }
            return true;
        } catch (AssertionError | IOException | RuntimeException e) {
            boolean explainsItself = e instanceof AssertionError || e instanceof TerminalFailureException;
            report("FAILED", explainsItself ? String.valueOf(e.getMessage()).strip() : e.toString());
            try (var trace = new PrintWriter(Files.newBufferedWriter(folder.resolve("failure.txt")))) {
                e.printStackTrace(trace);
            }
            return false;
        }
    }

    private void report(String verdict, String detail) {
        long now = System.nanoTime();
        System.out.printf(
                "%-10s %-6s %4d s  %s%n",
                step, verdict, Duration.ofNanos(now - stepStart).toSeconds(), detail);
        stepStart = now;
    }
}
