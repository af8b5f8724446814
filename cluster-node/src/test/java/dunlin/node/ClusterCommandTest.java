package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;

@Tag("alone")
class ClusterCommandTest {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Map<String, String> FREE_PORTS = Map.of(
            "DUNLIN_RESP_PORT", "0",
            "DUNLIN_HTTP_PORT", "0",
            "DUNLIN_MANAGEMENT_PORT", "0",
            "DUNLIN_CLUSTER_PORT", "0");

    @TempDir
    Path folder;

    private final List<ProcessHandle> launched = new ArrayList<>();

    @AfterEach
    void killWhatIsLeft() {
        for (ProcessHandle process : launched) {
            List<ProcessHandle> children = process.children().toList();
            process.destroyForcibly();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    @Test
    void threeNodesShareTheirSetsObeyTheOperatorAndAKilledOneComesBack() throws Exception {
        Process cluster = launch(Map.of());
        try (Jedis first = connect(awaitNode(cluster, "node-1"));
                Jedis second = connect(awaitNode(cluster, "node-2"))) {
            first.vadd("set", new float[] {1, 2}, "a");
            assertThat(second.vemb("set", "a")).containsExactly(1.0, 2.0);
        }

        String url = "--url="
                + awaitLine(cluster, "(?m)^  node-1 +\\d+ +\\S+ +(http://\\S+)").group(1);
        assertThat(command(0, "move", "set", "node-2", url))
                .contains("Migration 1 moves slot")
                .endsWith("Done: the set is on node-2\n");
        assertThat(command(1, "move", "set", "node-9", url))
                .isEqualTo("dunlin: there is no such node; the cluster has node-1, node-2, node-3\n");
        assertThat(command(1, "cancel", "1", url)).contains("has reached its cutover");
        assertThat(command(0, "drain", "node-2", url)).endsWith("Done: node-2 is empty\n");
        assertThat(command(0, "status", url)).containsPattern("node-2 +up, draining +0.1.0 +\\S+ +0 +0 ");
        assertThat(command(0, "drain", "node-2", "--undo", url)).isEqualTo("node-2 takes sets again\n");

        Child third = awaitNode(cluster, "node-3");
        third.process().destroyForcibly();
        awaitLine(cluster, "node-3 is ready again");
        try (Jedis client = connect(third)) {
            assertThat(client.vemb("set", "a")).containsExactly(1.0, 2.0);
        }
        Commands operator = new Commands(url.substring("--url=".length()), Map.of());
        until(() -> operator.run("status").contains("Nodes up: 3 of 3, and no trouble"));

        List<ProcessHandle> nodes = cluster.children().toList();
        cluster.destroy();
        assertThat(exitStatus(cluster)).as(log()).isZero();
        assertThat(nodes).hasSize(3).noneMatch(ProcessHandle::isAlive);
        assertThat(log()).containsOnlyOnce("is ready as").containsPattern("(?m)^node-2 \\| .* Stopped$");
        assertThat(command(1, "status", url)).startsWith("dunlin: no answer from 127.0.0.1:");
    }

    @Test
    void nodeTakesTheLimitsButNotTheNameOfALoneNodeAndEndsWithItsParent() throws Exception {
        Process cluster = launch(
                Map.of("DUNLIN_NODE", "no/name", "DUNLIN_JOIN", "nonsense", "DUNLIN_MAX_CONNECTIONS", "77"),
                "--nodes=1");
        Child node = awaitNode(cluster, "node-1");
        try (Jedis client = connect(node)) {
            assertThat(client.info("clients")).contains("maxclients:77");
        }
        assertThat(folder.resolve("data/dunlin.db")).exists();
        assertThat(node.process().info().commandLine().orElse("")).doesNotContain("jdbc:");

        cluster.destroyForcibly();
        // An orphan that nobody reaps counts as alive, but has no command any more.
        until(() -> node.process().info().command().isEmpty());
    }

    @Test
    void nodeThatCannotStartStopsThemAllWithItsCause() throws Exception {
        Process cluster = launch(Map.of("DUNLIN_MAX_COUNT", "many"), "--nodes=2");
        assertThat(exitStatus(cluster)).isEqualTo(1);
        assertThat(log()).matches("dunlin: node-[12] did not start: .*DUNLIN_MAX_COUNT.*\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
                    --nodes=0; --nodes must be from 1 to 16, not 0
                    --nodes=17; --nodes must be from 1 to 16, not 17
                    --http-port=65534; --http-port 65534 leaves no room for 3 nodes
                    --resp-port=9002 --cluster-port=9000; --resp-port 9002 and --cluster-port 9000 overlap
                    --data=; --data must name a folder
                    """)
    void badValueIsRefusedByName(String flags, String message) {
        assertThat(refusal(flags)).contains(message);
    }

    @Test
    void takenPortIsNamedWithItsFlag() throws IOException {
        try (var taken = new ServerSocket(0, 1, InetAddress.ofLiteral("127.0.0.1"))) {
            assertThat(refusal("--http-port=" + (taken.getLocalPort() - 1))).contains("cannot listen", "--http-port");
        }
    }

    private String refusal(String flags) {
        List<String> arguments = new ArrayList<>(List.of("cluster", "--data=" + folder.resolve("data")));
        arguments.addAll(List.of(flags.split(" ")));
        var errors = new StringWriter();
        assertThat(Main.commandLine(FREE_PORTS)
                        .setErr(new PrintWriter(errors))
                        .execute(arguments.toArray(String[]::new)))
                .isEqualTo(1);
        assertThat(errors.toString()).hasLineCount(1);
        assertThat(folder).isEmptyDirectory();
        return errors.toString();
    }

    private static String command(int status, String... arguments) {
        var output = new StringWriter();
        var writer = new PrintWriter(output);
        assertThat(Main.commandLine(Map.of()).setOut(writer).setErr(writer).execute(arguments))
                .as(output.toString())
                .isEqualTo(status);
        return output.toString();
    }

    private Process launch(Map<String, String> variables, String... flags) throws IOException {
        NodeBuild build = NodeBuild.get();
        List<String> command = new ArrayList<>(NodeProcess.javaCommand(build.options(), build.classPath(), Main.class));
        command.addAll(List.of("cluster", "--data=" + folder.resolve("data")));
        command.addAll(List.of(flags));
        var builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().keySet().removeIf(name -> name.matches("DUNLIN_.*|JAVA_TOOL_OPTIONS|JDK_JAVA_OPTIONS"));
        builder.environment().putAll(FREE_PORTS);
        builder.environment().putAll(variables);
        Process process = builder.redirectOutput(folder.resolve("log").toFile()).start();
        launched.add(process.toHandle());
        return process;
    }

    private Child awaitNode(Process cluster, String name) throws IOException {
        MatchResult row = awaitLine(cluster, "(?m)^  " + name + " +(\\d+) +redis://127.0.0.1:(\\d+) ");
        ProcessHandle process = ProcessHandle.of(Long.parseLong(row.group(1))).orElseThrow();
        launched.add(process);
        return new Child(process, Integer.parseInt(row.group(2)));
    }

    private MatchResult awaitLine(Process cluster, String regex) throws IOException {
        Pattern pattern = Pattern.compile(regex);
        until(() -> !cluster.isAlive() || pattern.matcher(log()).find());
        assertThat(log()).containsPattern(pattern);
        return pattern.matcher(log()).results().findFirst().orElseThrow();
    }

    private static int exitStatus(Process cluster) {
        until(() -> !cluster.isAlive());
        return cluster.exitValue();
    }

    private static void until(Callable<Boolean> condition) {
        await().atMost(PATIENCE).until(condition);
    }

    private String log() throws IOException {
        return Files.readString(folder.resolve("log"));
    }

    private static Jedis connect(Child node) {
        return new Jedis(
                "127.0.0.1",
                node.respPort(),
                DefaultJedisClientConfig.builder()
                        .serverDefaultProtocol()
                        .timeoutMillis((int) PATIENCE.toMillis())
                        .build());
    }

    private record Child(ProcessHandle process, int respPort) {}
}
