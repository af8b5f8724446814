package dunlin.release;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A node of one of the builds, outside any cluster that the fault harness runs. Closing it sends SIGKILL. */
record Node(Build build, Site site, NodeProcess process) implements AutoCloseable {

    /** Waits for nothing. */
    static Node launch(Build build, Site site, Map<String, String> variables, String... flags) throws IOException {
        Map<String, String> all = new HashMap<>(variables);
        all.putIfAbsent("DUNLIN_JAVA_OPTS", NodeProcess.QUICK_START);
        if (site.database() != null) {
            all.put("DUNLIN_JDBC_URL", site.database().url());
        }
        Path log = Files.createTempFile(site.home(), "node", ".log");
        return new Node(
                build,
                site,
                NodeProcess.launch(List.of(build.launcher().toString()), log, site.data(), all, List.of(flags)));
    }

    static Node start(Build build, Site site, Map<String, String> variables, String... flags) throws IOException {
        Node node = launch(build, site, variables, flags);
        node.process.requireReady();
        return node;
    }

    Http http() {
        return new Http(URI.create("http://127.0.0.1:" + process.httpPort()));
    }

    /** Runs one of its build's client commands against it. */
    Build.Exit command(Map<String, String> variables, List<String> arguments) {
        Map<String, String> all = new HashMap<>(variables);
        all.put("DUNLIN_URL", http().base().toString());
        return build.run(site.home(), all, arguments);
    }

    /** SIGTERM. */
    void stop() {
        assertThat(process.stop()).as(process::log).isZero();
    }

    /** Waits for an exit that gives this reason. */
    void requireRefusal(String reason) {
        assertThat(process.awaitExit()).as(process::log).isOne();
        assertThat(process.log()).contains(reason).doesNotContain(" is ready as ");
    }

    @Override
    public void close() {
        process.kill();
    }
}
