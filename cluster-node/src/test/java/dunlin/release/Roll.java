package dunlin.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.faults.LoadedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;

/** Three released nodes roll to this build under load. On the way the roll is undone, and the mixed cluster loses a node. */
final class Roll {
    private static final String FIRST = "node-1";
    private static final String SECOND = "node-2";
    private static final String THIRD = "node-3";

    private final Trial trial;
    private final LoadedCluster cluster;
    private final HttpWriters writers;

    private Roll(Trial trial, LoadedCluster cluster, HttpWriters writers) {
        this.trial = trial;
        this.cluster = cluster;
        this.writers = writers;
    }

    static String check(Trial trial) throws IOException {
        Site site = trial.newSite("database");
        Files.createDirectory(site.data());
        try (var cluster = new LoadedCluster(
                        trial.folder(), site.jdbcUrl(), trial.released().launcher());
                var writers = new HttpWriters(List.of(FIRST, SECOND, THIRD).stream()
                        .map(node -> new Http(cluster.http(node)))
                        .toList())) {
            new Roll(trial, cluster, writers).play();
            try (Node released = Node.launch(trial.released(), site, Map.of())) {
                released.requireRefusal("newer than this version of Dunlin knows");
            }
            return "rolled, undone, killed and rolled to the end, with %d operations over RESP and %d writes over HTTP"
                    .formatted(cluster.operations(), writers.requireStored());
        }
    }

    private void play() {
        List<String> undone = trial.full() ? List.of(THIRD, SECOND) : List.of(THIRD);
        withoutErrors("a roll that is undone", () -> {
            replace(undone, trial.current());
            cluster.moveSetsTo(THIRD);
            replace(undone.reversed(), trial.released());
        });
        withoutErrors("a roll of all but one node", () -> replace(List.of(THIRD, SECOND), trial.current()));
        requireHeldBack();

        // The last released node is away for longer than a failover, and must still be let back in.
        kill(FIRST);
        if (trial.full()) {
            kill(THIRD);
        }
        requireHeldBack();

        withoutErrors("the end of the roll", () -> {
            replace(List.of(FIRST), trial.current());
            for (String node : List.of(FIRST, SECOND, THIRD)) {
                await("the format to rise on " + node)
                        .atMost(Http.PATIENCE)
                        .until(
                                () -> format(node),
                                format -> format.get("version").equals(format.get("newest")));
            }
        });
    }

    private void replace(List<String> nodes, Build build) {
        nodes.forEach(node -> cluster.replace(node, build.launcher()));
    }

    private void withoutErrors(String title, Runnable work) {
        cluster.withoutErrors(title, work);
        assertThat(writers.takeErrors()).as("the error replies during " + title).isEmpty();
    }

    private void kill(String node) {
        cluster.killAndRestart(node);
        assertThat(writers.takeErrors())
                .as("the error replies after the SIGKILL of " + node)
                .allMatch(reply -> reply.matches("(?s).* gave 50[34]: .*"));
    }

    /** Each build's own status command must be able to ask a node of the other. */
    private void requireHeldBack() {
        await("the format to wait for " + FIRST)
                .atMost(Http.PATIENCE)
                .untilAsserted(() -> assertThat(status(trial.current(), SECOND))
                        .contains("has format 1, and waits for " + FIRST + " before"));
        assertThat(status(trial.current(), FIRST)).contains(SECOND);
        assertThat(status(trial.released(), SECOND)).contains(FIRST);
    }

    private String status(Build client, String node) {
        return client.run(trial.folder(), Map.of(), List.of("status", "--url=" + cluster.http(node)))
                .output();
    }

    private JsonNode format(String node) {
        return new Http(cluster.http(node)).get("/v1/cluster").get("format");
    }
}
