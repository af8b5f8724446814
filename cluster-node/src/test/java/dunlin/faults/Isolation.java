package dunlin.faults;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Runs a harness in a JVM of its own, as the first process of fresh namespaces. The machine's network is never
 * touched, two runs cannot meet, and however that JVM ends, the kernel ends all that it started and drops its links.
 */
public final class Isolation {
    private static final String PLACE = "dunlin.faults.place";
    private static final String NAMESPACES = "namespaces";
    private static final List<String> UNSHARE =
            List.of("unshare", "--net", "--ipc", "--pid", "--fork", "--kill-child", "--mount-proc");

    private Isolation() {}

    public static boolean isInside() {
        return System.getProperty(PLACE) != null;
    }

    public static boolean hasNamespaces() {
        return NAMESPACES.equals(System.getProperty(PLACE));
    }

    /** Why this machine or this user cannot make the namespaces. */
    public static Optional<String> obstacle() {
        try {
            Shell.run(UNSHARE, "sh", "-ec", Namespaces.PROBE);
            return Optional.empty();
        } catch (IllegalStateException | UncheckedIOException e) {
            return Optional.of(String.valueOf(e.getMessage()).replaceAll("(?s).*: ", ""));
        }
    }

    /** Runs a main class inside, and gives its exit status. */
    public static int run(Class<?> main, List<String> arguments, PrintStream out) throws IOException {
        Optional<String> obstacle = obstacle();
        obstacle.ifPresent(reason -> out.println("Running on loopback, without partitions. Network namespaces need"
                + " Linux, root and iproute2 (" + reason + ")."));
        List<String> command = new ArrayList<>(obstacle.isEmpty() ? UNSHARE : List.of());
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xmx1g"));
        command.add("-D" + PLACE + "=" + (obstacle.isEmpty() ? NAMESPACES : "loopback"));
        command.add("-Ddunlin.root=" + NodeProcess.projectRoot());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(arguments);
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (var _ = process.getOutputStream();
                var lines = process.inputReader()) {
            lines.lines().forEach(out::println);
            return process.onExit().join().exitValue();
        }
    }

    /** The parent holds the other end of standard input, so this notices even its SIGKILL. */
    public static void exitWithParent() {
        Thread.ofPlatform().daemon().start(() -> {
            try {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            } finally {
                System.exit(1);
            }
        });
    }
}
