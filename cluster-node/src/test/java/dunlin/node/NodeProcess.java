package dunlin.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;

/**
 * A node in a JVM of its own, with the flags that {@code ./dunlin} gives it and {@link #QUICK_START}. It listens on free
 * loopback ports unless told otherwise, and a {@code DUNLIN_JAVA_OPTS} among its variables adds to the JVM's flags.
 */
public final class NodeProcess implements AutoCloseable {
    /** The flags for a short life. Their file of directives says what they do. */
    public static final String QUICK_START = "-XX:+UseSerialGC -Xms128m -XX:+UnlockDiagnosticVMOptions"
            + " -XX:-DisplayVMOutput -XX:CompilerDirectivesFile=" + directives();

    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Set<Process> RUNNING = ConcurrentHashMap.newKeySet();

    private static @Nullable NodeProcess shared;

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> RUNNING.forEach(Process::destroyForcibly)));
    }

    private final Process process;
    private final Path log;
    private final Map<String, Integer> ports = new ConcurrentHashMap<>();

    private NodeProcess(Process process, Path log) {
        this.process = process;
        this.log = log;
    }

    /** A copy, because the project's path may have spaces, at which {@code DUNLIN_JAVA_OPTS} is split. */
    private static Path directives() {
        try {
            Path copy = Files.createTempFile("dunlin-directives", ".json");
            copy.toFile().deleteOnExit();
            return Files.write(copy, Files.readAllBytes(projectRoot().resolve("config/quick-start-directives.json")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Starts a node and waits until it is ready. */
    public static NodeProcess start(Path data, String... extraFlags) {
        return start(data, Map.of(), extraFlags);
    }

    public static NodeProcess start(Path data, Map<String, String> variables, String... extraFlags) {
        return start(List.of(), data, variables, extraFlags);
    }

    /** @param wrapper a command that ends by replacing itself with its further arguments */
    public static NodeProcess start(
            List<String> wrapper, Path data, Map<String, String> variables, String... extraFlags) {
        NodeProcess node = launch(wrapper, data, variables, extraFlags);
        node.requireReady();
        return node;
    }

    /** Waits until the node is ready, and kills one that does not get so far. */
    public void requireReady() {
        try {
            awaitReady();
        } catch (RuntimeException e) {
            kill();
            throw new IllegalStateException("The node did not start:\n" + log(), e);
        }
    }

    /** Starts a node and waits for nothing, for one that is expected to fail. */
    public static NodeProcess launch(Path data, Map<String, String> variables, String... extraFlags) {
        return launch(List.of(), data, variables, extraFlags);
    }

    private static NodeProcess launch(
            List<String> wrapper, Path data, Map<String, String> variables, String... extraFlags) {
        try {
            Path log = Files.createTempFile(scratch(), "node", ".log");
            NodeBuild build = NodeBuild.get();
            Map<String, String> all = new HashMap<>(variables);
            all.merge("DUNLIN_JAVA_OPTS", build.options(), (own, usual) -> usual + " " + own);
            return launch(wrapper, build.classPath(), log, data, all, List.of(extraFlags));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Starts a node of any build, and waits for nothing. Its output is added to the end of {@code log}. */
    public static NodeProcess launch(
            List<String> wrapper,
            String classPath,
            Path log,
            Path data,
            Map<String, String> variables,
            List<String> extraFlags) {
        List<String> command = new ArrayList<>(wrapper);
        command.addAll(javaCommand(variables.getOrDefault("DUNLIN_JAVA_OPTS", ""), classPath, Main.class));
        return launch(command, log, data, variables, extraFlags);
    }

    /** @param program the words that stand for {@code dunlin}, such as the path of a build's launcher */
    public static NodeProcess launch(
            List<String> program, Path log, Path data, Map<String, String> variables, List<String> extraFlags) {
        List<String> command = new ArrayList<>(program);
        command.addAll(List.of("serve", "--data", data.toString()));
        command.addAll(extraFlags);
        var builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().keySet().removeIf(NodeProcess::isSetting);
        for (String port : List.of("RESP", "HTTP", "MANAGEMENT", "CLUSTER")) {
            builder.environment().put("DUNLIN_" + port + "_PORT", "0");
        }
        builder.environment().putAll(variables);
        try {
            Process process = builder.redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                    .start();
            RUNNING.add(process);
            return new NodeProcess(process, log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether a variable would change what a node or a client command does. */
    public static boolean isSetting(String variable) {
        return variable.matches("DUNLIN_.*|JAVA_TOOL_OPTIONS|JDK_JAVA_OPTIONS");
    }

    /** Runs a class with a node's flags, and then these, which white space separates. */
    static List<String> javaCommand(String options, String classPath, Class<?> main) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add("@" + projectRoot().resolve("config/jvm.options"));
        Pattern.compile("\\s+")
                .splitAsStream(options)
                .filter(option -> !option.isEmpty())
                .forEach(command::add);
        command.addAll(List.of("-cp", classPath, main.getName()));
        return command;
    }

    /**
     * One node for all tests of this JVM, with both compilers and SIMD. Use keys of your own, leave databases 0 to 7
     * unflushed, and do not stop it.
     */
    public static synchronized NodeProcess shared() {
        if (shared == null) {
            shared = startUntilExit(Map.of());
        }
        return shared;
    }

    /** Starts a node whose folder outlasts any one test. It ends with this JVM. */
    public static NodeProcess startUntilExit(Map<String, String> variables) {
        try {
            return start(Files.createTempDirectory(scratch(), "shared"), variables);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The folder that holds {@code ./dunlin}. */
    public static Path projectRoot() {
        Path folder = Path.of(System.getProperty("dunlin.root", "")).toAbsolutePath();
        while (!Files.exists(folder.resolve("config/jvm.options"))) {
            folder = requireNonNull(folder.getParent(), "Tests must run inside the project");
        }
        return folder;
    }

    public int respPort() {
        return port("RESP");
    }

    public int httpPort() {
        return port("HTTP");
    }

    public int managementPort() {
        return port("Management");
    }

    public int clusterPort() {
        return port("Cluster");
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** All that the node has written to standard output and standard error. */
    public String log() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A new RESP2 connection, with the patience that a busy machine needs. */
    public Jedis jedis() {
        return new Jedis(
                "127.0.0.1",
                respPort(),
                DefaultJedisClientConfig.builder()
                        .serverDefaultProtocol()
                        .timeoutMillis((int) PATIENCE.toMillis())
                        .build());
    }

    /** Sends a request without a body to the management port. */
    public HttpResponse<String> management(String method, String path) {
        return send(managementPort(), method, path);
    }

    HttpResponse<String> http(String method, String path) {
        return send(httpPort(), method, path);
    }

    /** The value of each series, by its name and labels. */
    public Map<String, Double> metrics() {
        return management("GET", "/metrics")
                .body()
                .lines()
                .filter(line -> !line.startsWith("#"))
                .collect(Collectors.toMap(
                        line -> line.substring(0, line.lastIndexOf(' ')),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1))));
    }

    private static HttpResponse<String> send(int port, String method, String path) {
        var request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .method(method, HttpRequest.BodyPublishers.noBody())
                .timeout(PATIENCE);
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    /** Sends SIGKILL and waits for the end. */
    public void kill() {
        process.destroyForcibly();
        awaitExit();
    }

    /** Sends SIGTERM and gives the exit status. */
    public int stop() {
        process.destroy();
        return awaitExit();
    }

    /** Gives the exit status. */
    public int awaitExit() {
        process.onExit()
                .completeOnTimeout(process, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
        if (process.isAlive()) {
            process.destroyForcibly();
            throw new IllegalStateException("The node did not exit:\n" + log());
        }
        RUNNING.remove(process);
        return process.exitValue();
    }

    @Override
    public void close() {
        kill();
    }

    private void awaitReady() {
        await().atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(25))
                .failFast("The node exited", () -> !process.isAlive())
                .until(() -> addressLine("Cluster").find());
        await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .until(() -> management("GET", "/ready").statusCode() == 200);
    }

    private int port(String label) {
        return ports.computeIfAbsent(label, _ -> {
            Matcher line = addressLine(label);
            if (!line.find()) {
                throw new IllegalStateException("The node printed no " + label + " address:\n" + log());
            }
            return Integer.valueOf(line.group(1));
        });
    }

    private Matcher addressLine(String label) {
        return Pattern.compile("(?m)^  " + label + " .*:(\\d+)\\n").matcher(log());
    }

    /** Logs stay here after a run, to explain a failure, until the next clean build. */
    private static Path scratch() throws IOException {
        return Files.createDirectories(projectRoot().resolve("cluster-node/target/nodes"));
    }
}
