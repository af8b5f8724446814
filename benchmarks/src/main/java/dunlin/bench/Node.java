package dunlin.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** A node in a process of its own, started through the launcher on free loopback ports. */
final class Node {
    private static final String HOST = "127.0.0.1";
    private static final List<String> PORTS = List.of("resp", "management", "http", "cluster");
    private static final int PATIENCE_SECONDS = 900;

    /**
     * How to start a node.
     *
     * @param wrapper a command that sets limits and then becomes the command that follows it
     */
    record Launch(String javaOptions, List<String> wrapper, List<String> flags) {
        static final Launch DEFAULT = jvm("");

        static Launch jvm(String javaOptions) {
            return new Launch(javaOptions, List.of(), List.of());
        }
    }

    private final Process process;
    private final Path log;
    private final int respPort;
    private final Stopwatch sinceReady;
    private volatile boolean ended;

    private Node(Scratch scratch, Path data, Launch launch) throws IOException, InterruptedException {
        String launcher = System.getProperty("dunlin.launcher");
        if (launcher == null) {
            throw new BenchFailure("start the benchmarks with ./dunlin bench");
        }
        List<Integer> ports = freePorts();
        List<String> command = new ArrayList<>(launch.wrapper());
        command.addAll(List.of(launcher, "serve", "--data", data.toString(), "--host", HOST));
        for (int i = 0; i < PORTS.size(); i++) {
            command.add("--" + PORTS.get(i) + "-port=" + ports.get(i));
        }
        command.addAll(launch.flags());
        log = Files.createTempFile(scratch.path(""), "node", ".log");
        var builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        // A variable meant for a real node, such as its database, must not reach this one.
        builder.environment().keySet().removeIf(name -> name.matches("DUNLIN_.*|JAVA_TOOL_OPTIONS|JDK_JAVA_OPTIONS"));
        builder.environment().put("DUNLIN_JAVA_OPTS", launch.javaOptions());
        process = builder.start();
        scratch.own(this::abandon);
        respPort = ports.getFirst();
        Stopwatch watch = Stopwatch.start();
        while (!isReady(ports.get(1))) {
            pause(watch);
        }
        sinceReady = Stopwatch.start();
        // Another process may have taken a port first. Only the node's own word shows that none did.
        while (!logText().contains(HOST + ":" + respPort + "\n")) {
            pause(watch);
        }
    }

    /** Returns once /ready answers 200. */
    static Node start(Scratch scratch, Path data, Launch launch) throws IOException, InterruptedException {
        return new Node(scratch, data, launch);
    }

    Clients clients(int connections) {
        return new Clients(new InetSocketAddress(InetAddress.ofLiteral(HOST), respPort), connections);
    }

    ProcessUse use() {
        return new ProcessUse(process.pid());
    }

    double secondsSinceReady() {
        return sinceReady.seconds();
    }

    /** Sends SIGKILL and waits. */
    void kill() throws InterruptedException {
        ended = true;
        process.destroyForcibly().waitFor();
    }

    /** Sends SIGTERM, upon which the node checkpoints, and gives the seconds until it is gone. */
    double stop() throws InterruptedException {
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

    private static List<Integer> freePorts() throws IOException {
        Set<Integer> ports = new LinkedHashSet<>();
        while (ports.size() < PORTS.size()) {
            try (var socket = new ServerSocket(0, 1, InetAddress.ofLiteral(HOST))) {
                ports.add(socket.getLocalPort());
            }
        }
        return List.copyOf(ports);
    }
}
