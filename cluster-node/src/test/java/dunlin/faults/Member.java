package dunlin.faults;

import static java.util.Objects.requireNonNull;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One node through all of its lives, at the same addresses. Any thread may call. */
final class Member {
    /** The status of a node that was downed, or could not start. */
    private static final int GAVE_UP = 1;

    /** A node rebuilds a replica that has diverged, so equal digests afterwards do not show that none did. */
    private static final Pattern DIVERGED = Pattern.compile("(?i)diverge");

    private static final Pattern KERNELS = Pattern.compile("Distance kernels: ([^.]+)");

    private final String name;
    private final Host host;
    private final int respPort = Host.freePort();
    private final int httpPort = Host.freePort();
    private final int managementPort = Host.freePort();
    private final int clusterPort = Host.freePort();
    private final Options options;
    private final Folder folder;
    private final List<String> flags = new ArrayList<>();
    private final Map<String, String> variables = new HashMap<>();
    private final List<Finding> findings = new ArrayList<>();
    private @Nullable NodeProcess process;

    /** Null for the class path in the options. */
    private @Nullable Path launcher;

    /** The last process that was found to answer probes. */
    private volatile @Nullable NodeProcess answering;

    private boolean supervised;
    private int exits;
    private long logRead;

    Member(String name, Host host, Options options, Folder folder) {
        this.name = name;
        this.host = host;
        this.options = options;
        this.folder = folder;
    }

    String name() {
        return name;
    }

    Host host() {
        return host;
    }

    int clusterPort() {
        return clusterPort;
    }

    InetSocketAddress resp() {
        return new InetSocketAddress(host.address(), respPort);
    }

    URI http(String path) {
        return URI.create("http://" + host.address() + ":" + httpPort + path);
    }

    URI management(String path) {
        return URI.create("http://" + host.address() + ":" + managementPort + path);
    }

    synchronized void configure(String seeds, String jdbcUrl) {
        flags.addAll(
                List.of("--node=" + name, "--host=" + host.address(), "--allow-unauthenticated", "--join=" + seeds));
        flags.addAll(List.of("--resp-port=" + respPort, "--http-port=" + httpPort));
        flags.addAll(List.of("--management-port=" + managementPort, "--cluster-port=" + clusterPort));
        flags.addAll(List.of("--jdbc-url=" + jdbcUrl, "--log-level=" + options.logLevel));
    }

    synchronized void set(Map<String, String> more) {
        variables.putAll(more);
    }

    synchronized void use(Path buildLauncher) {
        launcher = buildLauncher;
    }

    /** Starts the node, and from now on starts it again whenever it exits. */
    synchronized void start() {
        supervised = true;
        supervise();
    }

    synchronized void supervise() {
        if (process != null && !process.isAlive()) {
            int status = process.awaitExit();
            process = null;
            exits++;
            note("exited with status " + status);
            if (status != GAVE_UP) {
                findings.add(new Finding(Finding.Kind.ERROR, name + " exited with status " + status));
            }
        }
        if (process == null && supervised) {
            note(launcher == null ? "starting" : "starting " + launcher);
            variables.put("DUNLIN_JAVA_OPTS", options.nodeJavaOptions(launcher));
            Path log = folder.log(name);
            process = launcher == null
                    ? NodeProcess.launch(
                            host.wrapper(), options.nodeClassPath, log, folder.data(name), variables, flags)
                    : NodeProcess.launch(
                            Stream.concat(host.wrapper().stream(), Stream.of(launcher.toString()))
                                    .toList(),
                            log,
                            folder.data(name),
                            variables,
                            flags);
        }
    }

    /** SIGKILL. The node stays down until {@link #start}. */
    synchronized void kill() {
        supervised = false;
        supervise();
        if (process != null) {
            process.kill();
            process = null;
            note("killed");
        }
    }

    /** SIGTERM, and a start with another version. */
    synchronized void upgrade(String version) {
        stop();
        flags.add("--app-version=" + version);
        start();
    }

    /** SIGTERM, and a start of another build. */
    synchronized void replace(Path buildLauncher) {
        stop();
        use(buildLauncher);
        start();
    }

    private void stop() {
        note("stopping");
        int status = requireNonNull(process).stop();
        if (status != 0) {
            findings.add(new Finding(Finding.Kind.ERROR, name + " stopped with status " + status));
        }
        process = null;
    }

    /** The contexts that have files in its folder. */
    Set<Long> contextsOnDisk() {
        try (Stream<Path> files = Files.list(folder.data(name).resolve("namespaces"))) {
            return files.map(file -> Long.parseLong(file.getFileName().toString(), 16) & -8)
                    .collect(Collectors.toSet());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    synchronized void wipe() {
        Shell.delete(folder.data(name));
        note("wiped");
    }

    /** SIGSTOP. A node that has just exited stays down in its stead. */
    synchronized void pause() {
        supervised = false;
        signal("STOP");
    }

    synchronized void resume() {
        signal("CONT");
        start();
    }

    /** Has the JVM write its threads' stacks to the log. */
    synchronized void dumpThreads() {
        signal("QUIT");
    }

    /** Whether it is down, or has yet to come as far as its actor system. It joins the cluster only after that. */
    boolean isStarting() {
        NodeProcess current;
        synchronized (this) {
            current = process;
        }
        if (current != null && current != answering && new Api(this).answersProbes()) {
            answering = current;
        }
        return current == null || current != answering;
    }

    /** How often it has ended by itself. */
    synchronized int exits() {
        return exits;
    }

    /** What its exits and its log have shown since the last call. */
    synchronized List<Finding> takeFindings() {
        List<Finding> taken = new ArrayList<>(findings);
        findings.clear();
        newLog().lines()
                .filter(DIVERGED.asPredicate())
                .forEach(line -> taken.add(new Finding(Finding.Kind.DIVERGENCE, name + " logged: " + line)));
        return taken;
    }

    /** What its log says of the kernels that its engine has chosen. */
    String kernels() {
        try (Stream<String> lines = Files.lines(folder.log(name))) {
            return lines.flatMap(line -> KERNELS.matcher(line).results())
                    .map(match -> match.group(1))
                    .findFirst()
                    .orElse("not logged");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    synchronized boolean runs(Path buildLauncher) {
        return buildLauncher.equals(launcher);
    }

    private String newLog() {
        Path log = folder.log(name);
        try (var in = Files.newInputStream(log)) {
            in.skipNBytes(logRead);
            byte[] bytes = in.readAllBytes();
            logRead += bytes.length;
            return new String(bytes, StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void signal(String signal) {
        if (process != null && process.isAlive()) {
            Shell.signal(process.pid(), signal);
            note("was sent SIG" + signal);
        }
    }

    private void note(String event) {
        folder.timeline().note(name + " " + event);
    }

    @Override
    public String toString() {
        return name;
    }
}
