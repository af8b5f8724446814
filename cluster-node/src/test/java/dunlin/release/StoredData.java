package dunlin.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.faults.Host;
import dunlin.node.NodeProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What the release has stored opens whole in this build, and the reverse until the cluster's format has risen. */
final class StoredData {
    private final Trial trial;
    private final Sample sample;

    /** The full form runs the SIMD kernels, as a user's node does. */
    private final String javaOptions;

    StoredData(Trial trial) {
        this.trial = trial;
        sample = new Sample(trial.full() ? 10_000 : 2_000);
        javaOptions = trial.full() ? "" : NodeProcess.QUICK_START;
    }

    String check() throws IOException {
        Site stopped = trial.newSite("stopped");
        Contents beforeStop;
        try (Node released = start(trial.released(), stopped)) {
            sample.create(released);
            sample.change(released);
            beforeStop = Contents.read(released.http());
            released.stop();
        }
        // The stop has left checkpoints, so the kill leaves events after them.
        Site killed = trial.copy(stopped, "killed");
        Path backup = trial.folder().resolve("backup");
        Contents beforeKill;
        try (Node released = start(trial.released(), killed)) {
            sample.change(released);
            beforeKill = Contents.read(released.http());
            run(released, "backup", backup);
            storeWhatExpires(released.http());
        }
        openAndGoBack(stopped, beforeStop);
        openAndRaise(killed, beforeKill);
        try (Node current = start(trial.current(), trial.newSite("restored"))) {
            run(current, "restore", backup);
            beforeKill.requireRestored("from the backup", Contents.read(current.http()));
        }
        return "%d sets with %d elements: after a stop, after SIGKILL, from a backup, and back in the release"
                .formatted(beforeKill.sets().size(), beforeKill.elements());
    }

    /** A seed that never answers keeps the format from rising, as a node that is yet to be upgraded would. */
    private void openAndGoBack(Site site, Contents expected) throws IOException {
        Contents changed;
        int port = Host.freePort();
        try (var silent = new Socket()) {
            silent.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            String seeds = "--join=127.0.0.1:%d,127.0.0.1:%d".formatted(port, silent.getLocalPort());
            // The wait for a seed is a number of failovers, and must outlast a slow machine.
            var patient = Map.of("DUNLIN_JAVA_OPTS", javaOptions + " -Ddunlin.failover-millis=60000");
            try (Node current = Node.start(trial.current(), site, patient, "--cluster-port=" + port, seeds)) {
                expected.requireEqual("after a clean stop", Contents.read(current.http()));
                sample.change(current);
                changed = Contents.read(current.http());
                current.stop();
            }
        }
        try (Node released = start(trial.released(), site)) {
            changed.requireEqual("back in the release", Contents.read(released.http()));
        }
    }

    private void openAndRaise(Site site, Contents expected) throws IOException {
        int port = Host.freePort();
        Site apart = new Site(Files.createDirectory(trial.folder().resolve("latecomer")), null);
        Contents changed;
        // This node has accepted the tables before the format rises, and asks to join only afterwards.
        try (Node latecomer = Node.launch(
                trial.released(), apart, Map.of(), "--jdbc-url=" + site.jdbcUrl(), "--join=127.0.0.1:" + port)) {
            await("a released node to wait for its seed")
                    .atMost(Http.PATIENCE)
                    .until(() -> latecomer.process().log().contains("Distance kernels"));
            try (Node current = start(trial.current(), site, "--cluster-port=" + port)) {
                latecomer.requireRefusal("the cluster has a newer format");
                expected.requireEqual("after SIGKILL", Contents.read(current.http()));
                awaitExpiry(current.http());
                sample.change(current);
                changed = Contents.read(current.http());
                current.stop();
            }
        }
        try (Node released = Node.launch(trial.released(), site, Map.of())) {
            released.requireRefusal("newer than this version of Dunlin knows");
        }
        try (Node current = start(trial.current(), site)) {
            changed.requireEqual("after this build's own changes", Contents.read(current.http()));
            if (trial.full()) {
                goBackByBackup(current, changed);
            }
        }
    }

    /** The runbook's way back once the format has risen. */
    private void goBackByBackup(Node current, Contents expected) throws IOException {
        Path backup = trial.folder().resolve("later-backup");
        run(current, "backup", backup);
        try (Node released = start(trial.released(), trial.newSite("gone-back"))) {
            run(released, "restore", backup);
            expected.requireRestored("from this build's backup", Contents.read(released.http()));
        }
    }

    private static void storeWhatExpires(Http http) {
        String db = "?db=" + Contents.UNREAD_DATABASE;
        http.call("PUT", "/v1/sets/stays/elements/stays" + db, "{'vector': [1]}");
        http.call("PUT", "/v1/sets/stays/elements/goes" + db, "{'vector': [1], 'ttlSeconds': 5}");
        http.call("PUT", "/v1/sets/goes" + db, "{'dimensions': 1, 'partitions': 2, 'ttlSeconds': 5}");
    }

    private static void awaitExpiry(Http http) {
        String db = "?db=" + Contents.UNREAD_DATABASE;
        await("the expiry of a set and an element").atMost(Http.PATIENCE).untilAsserted(() -> {
            assertThat(http.get("/v1/sets" + db).findValuesAsText("name")).containsExactly("stays");
            assertThat(http.get("/v1/sets/stays/elements" + db).findValuesAsText("id"))
                    .containsExactly("stays");
        });
    }

    private Node start(Build build, Site site, String... flags) throws IOException {
        return Node.start(build, site, Map.of("DUNLIN_JAVA_OPTS", javaOptions), flags);
    }

    private static void run(Node node, String command, Path backup) {
        Build.Exit exit = node.command(Map.of(), List.of(command, backup.toString()));
        assertThat(exit.status()).as(exit.output()).isZero();
    }
}
