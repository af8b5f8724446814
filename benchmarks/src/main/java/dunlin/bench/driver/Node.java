package dunlin.bench.driver;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.bench.host.ProcessUse;
import dunlin.bench.host.Scratch;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A node in a process of its own, started through the launcher on free loopback ports. */
public final class Node {
    public static final String HOST = "127.0.0.1";

    private static final int PATIENCE_SECONDS = 900;

    /**
     * How to start a node.
     *
     * @param wrapper a command that sets limits and then becomes the command that follows it
     */
    public record Launch(String javaOptions, List<String> wrapper, List<String> flags) {
        public static final Launch DEFAULT = jvm("");

        public static Launch jvm(String javaOptions) {
            return new Launch(javaOptions, List.of(), List.of());
        }
    }

    public record Ports(int resp, int management, int http, int cluster) {
        /** Ports for so many nodes, all different. */
        public static List<Ports> free(int nodes) throws IOException {
            Set<Integer> found = new LinkedHashSet<>();
            while (found.size() < 4 * nodes) {
                try (var socket = new ServerSocket(0, 1, InetAddress.ofLiteral(HOST))) {
                    found.add(socket.getLocalPort());
                }
            }
            Iterator<Integer> port = found.iterator();
            return Stream.generate(() -> new Ports(port.next(), port.next(), port.next(), port.next()))
                    .limit(nodes)
                    .toList();
        }
    }

    private final Process process;
    private final Path log;
    private final Ports ports;
    private Stopwatch sinceReady = Stopwatch.start();
    private volatile boolean ended;

    /** Launches the process, and waits for nothing. */
    public Node(Scratch scratch, Path data, Launch launch, Ports ports, Map<String, String> variables)
            throws IOException {
        this.ports = ports;
        List<String> command = new ArrayList<>(launch.wrapper());
        command.addAll(List.of(launcher(), "serve", "--data", data.toString(), "--host", HOST));
        command.addAll(List.of("--resp-port=" + ports.resp(), "--management-port=" + ports.management()));
        command.addAll(List.of("--http-port=" + ports.http(), "--cluster-port=" + ports.cluster()));
        command.addAll(launch.flags());
        log = Files.createTempFile(scratch.path(""), "node", ".log");
        ProcessBuilder builder = isolated(command, log);
        builder.environment().put("DUNLIN_JAVA_OPTS", launch.javaOptions());
        builder.environment().putAll(variables);
        process = builder.start();
        scratch.own(this::abandon);
    }

    /** Starts a lone node, and returns once /ready answers 200. */
    public static Node start(Scratch scratch, Path data, Launch launch) throws IOException, InterruptedException {
        var node = new Node(scratch, data, launch, Ports.free(1).getFirst(), Map.of());
        node.awaitReady();
        return node;
    }

    public void awaitReady() throws IOException, InterruptedException {
        Stopwatch watch = Stopwatch.start();
        while (!isReady(ports.management())) {
            pause(watch);
        }
        sinceReady = Stopwatch.start();
        // Another process may have taken a port first. Only the node's own word shows that none did.
        while (!logText().contains(HOST + ":" + ports.resp() + "\n")) {
            pause(watch);
        }
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public HttpApi api() {
        return new HttpApi(URI.create("http://" + HOST + ":" + ports.http()));
    }

    /** Starts a client command of the launcher against this node. */
    public Process command(Path output, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(launcher()));
        command.addAll(List.of(arguments));
        command.add("--url=" + api().base());
        return isolated(command, output).start();
    }

    public Clients clients(int connections) {
        return new Clients(new InetSocketAddress(InetAddress.ofLiteral(HOST), ports.resp()), connections);
    }

    public ProcessUse use() {
        return new ProcessUse(process.pid());
    }

    public double secondsSinceReady() {
        return sinceReady.seconds();
    }

    /** Sends SIGKILL and waits. */
    public void kill() throws InterruptedException {
        ended = true;
        process.destroyForcibly().waitFor();
    }

    /** Sends SIGTERM, upon which the node checkpoints, and gives the seconds until it is gone. */
    public double stop() throws InterruptedException {
        Stopwatch watch = Stopwatch.start();
        process.destroy();
        if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS) || process.exitValue() != 0) {
            throw new BenchFailure("the node did not stop cleanly");
        }
        ended = true;
        return watch.seconds();
    }

    /** The log is about to be deleted, and may be all that explains a failure. */
    private void abandon() throws IOException, InterruptedException {
        if (!ended) {
            String state = process.isAlive() ? "was still running" : "exited with status " + process.exitValue();
            kill();
            List<String> lines = logText().lines().toList();
            System.err.println("The node " + state + ". The end of its log:");
            lines.stream().skip(Math.max(0, lines.size() - 30)).forEach(System.err::println);
        }
    }

    private String logText() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8);
    }

    private void pause(Stopwatch watch) throws InterruptedException {
        if (process.waitFor(5, TimeUnit.MILLISECONDS) || watch.seconds() > PATIENCE_SECONDS) {
            throw new BenchFailure("the node did not start");
        }
    }

    private static String launcher() {
        String launcher = System.getProperty("dunlin.launcher");
        if (launcher == null) {
            throw new BenchFailure("start the benchmarks with ./dunlin bench");
        }
        return launcher;
    }

    private static ProcessBuilder isolated(List<String> command, Path output) {
        var builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile());
        // A variable meant for a real node, such as its database, must not reach this one.
        builder.environment().keySet().removeIf(name -> name.matches("DUNLIN_.*|JAVA_TOOL_OPTIONS|JDK_JAVA_OPTIONS"));
        return builder;
    }

    private static boolean isReady(int port) throws IOException {
        var request = (HttpURLConnection)
                URI.create("http://" + HOST + ":" + port + "/ready").toURL().openConnection(Proxy.NO_PROXY);
        request.setReadTimeout(10_000);
        try {
            return request.getResponseCode() == HttpURLConnection.HTTP_OK;
        } catch (IOException e) {
            return false;
        } finally {
            request.disconnect();
        }
    }
}
