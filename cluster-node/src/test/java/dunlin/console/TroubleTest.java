package dunlin.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.node.Commands;
import dunlin.node.NodeProcess;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Takes three nodes through each trouble in turn, since starting them costs the most. The API, {@code status}, the console
 * and the metrics must all tell of it, on a node that may only have heard of it from another.
 */
class TroubleTest {
    private static final String LITTLE_MEMORY = "--memory=1m";

    @RegisterExtension
    final Tab tab = new Tab();

    @TempDir
    Path folder;

    private final List<NodeProcess> nodes = new ArrayList<>();

    @AfterEach
    void killNodes() {
        nodes.forEach(NodeProcess::kill);
    }

    @Test
    void everyViewTellsOfEachTroubleWhileItLasts() throws SQLException {
        Client roomy = new Client(launch("roomy"), "none");
        roomy.node().requireReady();
        String join = "--join=127.0.0.1:" + roomy.node().clusterPort();
        roomy.send("PATCH", "cluster/settings", Map.of("rebalance", false));
        roomy.send("PUT", "sets/small", Map.of("dimensions", 2, "replicas", 2));
        roomy.send("PUT", "sets/large", Map.of("dimensions", 1024, "replicas", 0, "ef", 8));
        roomy.fill("large", 1500, 1024);
        Client watcher = new Client(launch("watcher", join, LITTLE_MEMORY), "none");
        NodeProcess victim = launch("victim", join, LITTLE_MEMORY);
        nodes.forEach(NodeProcess::requireReady);
        tab.open(watcher, "/sets");
        Tab.eventually(() -> assertThat(status(watcher)).contains("Nodes up: 3 of 3, and no trouble"));

        killedNodeIsLostAndItsReplicaMissing(victim, watcher);
        drainIsStuckForWantOfMemory(watcher);
        lockedDatabaseStallsAndANewSlotFindsNoOwner(watcher);

        tab.click("Forget victim");
        tab.click("Forget");
        tab.sees(".tile", "Nodes up 2 of 2");
        tab.seesExactly(".troubles, .alarming", List.of());
        Tab.eventually(() -> assertThat(status(roomy)).contains("Nodes up: 2 of 2, and no trouble"));
        assertThatThrownBy(() -> commands(roomy).run("forget", "victim")).hasMessage("no lost node has that name");

        assertThat(watcher.node().stop()).isZero();
        Tab.eventually(() -> assertThat(status(roomy)).contains("Nodes up: 1 of 1, and no trouble"));
    }

    private void killedNodeIsLostAndItsReplicaMissing(NodeProcess victim, Client watcher) {
        Instant killed = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        victim.kill();
        Tab.eventually(() -> assertThat(watcher.get("cluster").get("lost")).isNotEmpty());
        JsonNode lost = watcher.get("cluster").get("lost");
        assertThat(lost.findValuesAsText("name")).containsExactly("victim");
        assertThat(Instant.parse(lost.at("/0/since").asText())).isBetween(killed, Instant.now());
        tab.sees("#trouble", "victim went without a clean stop");
        tab.sees("tr[data-key=small]", "watcher In step 1 missing");

        tab.click("Overview");
        tab.seesExactly(".tile .alarming", List.of("2 of 3"));
        tab.sees("table[aria-label=Nodes] tr", "victim Lost Since");
        assertThat(status(watcher)).containsPattern("victim +lost since 20").contains("Nodes up: 2 of 3");
        allTell(watcher, "lost-node", "victim went without a clean stop");
        allTell(watcher, "missing-replicas", "roomy owns 1 set that lacks a replica");
    }

    private void drainIsStuckForWantOfMemory(Client watcher) {
        commands(watcher).run("drain", "roomy", "--no-wait");
        allTell(watcher, "stuck-drain", "cannot move to watcher: the target has no room");
        commands(watcher).run("drain", "roomy", "--undo");
    }

    private void lockedDatabaseStallsAndANewSlotFindsNoOwner(Client watcher) throws SQLException {
        CompletableFuture<?> write;
        try (Connection other = DriverManager.getConnection(url());
                Statement statement = other.createStatement()) {
            statement.execute("PRAGMA busy_timeout = 60000");
            statement.execute("BEGIN IMMEDIATE");
            // On a slow machine it is refused before the lock ends, and must be sent again.
            write = CompletableFuture.runAsync(
                    () -> Tab.eventually(() -> watcher.send("PUT", "sets/new", Map.of("dimensions", 2))));
            allTell(watcher, "stalled-database", "the database");
            allTell(watcher, "ownerless-slots", "no owner that answers");
            assertThat(status(watcher)).contains("victim went without a clean stop");
        }
        write.join();
    }

    private void allTell(Client node, String kind, String words) {
        Tab.eventually(() -> {
            assertThat(node.get("cluster").get("troubles")).anySatisfy(trouble -> {
                assertThat(trouble.get("kind").asText()).isEqualTo(kind);
                assertThat(trouble.get("detail").asText()).contains(words);
            });
            assertThat(status(node).lines()).anyMatch(line -> line.startsWith("TROUBLE: ") && line.contains(words));
            Map<String, Double> metrics = node.node().metrics();
            assertThat(metrics.get("dunlin_troubles{kind=\"" + kind + "\"}")).isPositive();
            assertThat(metrics.keySet())
                    .anyMatch(series -> series.startsWith("dunlin_trouble_detail") && series.contains(words));
        });
        // Spares the wait for the console's next poll.
        tab.script("document.dispatchEvent(new Event('visibilitychange'))");
        tab.sees(".troubles [data-key^=%s]".formatted(kind), words);
    }

    private static String status(Client node) {
        return commands(node).run("status");
    }

    private static Commands commands(Client node) {
        return new Commands(node.origin(), Map.of());
    }

    private NodeProcess launch(String name, String... flags) {
        nodes.add(
                NodeProcess.launch(folder.resolve(name), Map.of("DUNLIN_NODE", name, "DUNLIN_JDBC_URL", url()), flags));
        return nodes.getLast();
    }

    private String url() {
        return "jdbc:sqlite:" + folder.resolve("dunlin.db");
    }
}
