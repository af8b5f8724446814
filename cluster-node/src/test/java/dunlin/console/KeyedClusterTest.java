package dunlin.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.node.NodeProcess;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** Two nodes, {@code east} and {@code west}, that want a key. */
class KeyedClusterTest {
    private static final String WRITE_KEY = "key-that-writes";
    private static final String READ_KEY = "key-that-reads";
    private static final String UNDER_WAY = "[aria-label='Migrations under way'] tbody tr";
    private static final String LATEST = "[aria-label='Past migrations'] tbody tr:first-child";
    private static final List<NodeProcess> NODES = new ArrayList<>();

    @RegisterExtension
    final Tab tab = new Tab();

    private final Client east = east();

    @BeforeAll
    static void startCluster(@TempDir Path folder) {
        start(folder, "east");
        configure(Map.of("rebalance", false));
        start(folder, "west", "--join=127.0.0.1:" + NODES.getFirst().clusterPort());
    }

    @AfterAll
    static void stopCluster() {
        NODES.forEach(NodeProcess::kill);
    }

    @Test
    void wrongKeyIsRefusedAndTheRightOneIsKeptUntilSigningOut() {
        signIn("/migrations", "wrong");
        tab.sees(".failure", "does not accept this key");
        tab.fill("key", WRITE_KEY, Keys.ENTER);
        tab.sees("h1", "Migrations");
        tab.reload();
        tab.sees("h1", "Migrations");

        tab.click("Sign out");
        tab.reload();
        tab.sees("h1", "Sign in");
    }

    @Test
    void readKeyShowsMembersAndReplicasAndSearchesButChangesNothing() {
        east.fill("copied", 3, 2);
        signIn("/overview", READ_KEY);
        tab.sees("#tools", "Read-only");
        String version = east.get("cluster").at("/nodes/0/version").asText();
        tab.sees(nodeRow("east"), "Coordinator", "serves this console", "Up " + version);
        tab.sees(nodeRow("west"), "127.0.0.1:" + NODES.getLast().clusterPort(), "Up " + version);
        // Only Pekko Management knows the leader.
        tab.sees("table[aria-label=Nodes]", "Leader");
        assertThat(tab.control("Drain west").isEnabled()).isFalse();

        tab.click("Sets");
        String owner = ownerOf("copied");
        tab.sees("tr[data-key=copied]", owner + " " + otherThan(owner) + " In step");
        assertThat(tab.control("Move copied").isEnabled()).isFalse();

        tab.click("copied");
        tab.click("Find similar");
        tab.sees("[role=tabpanel]", "3 results");
    }

    @Test
    void moveShowsItsProgressCanBeCancelledAndOtherwiseArrives() {
        // With a replica there would be nothing to copy.
        east.send("PUT", "sets/large", Map.of("dimensions", 256, "replicas", 0, "index", "flat"));
        east.fill("large", 6000, 256);
        configure(Map.of("transferBytesPerSecond", 65_536));
        String source = ownerOf("large");
        String target = otherThan(source);

        signIn("/sets", WRITE_KEY);
        tab.click("Move large");
        tab.click("Move");
        tab.sees(".toast", "to " + target + " has begun");
        tab.click("Migrations");
        tab.seesMatch(UNDER_WAY, ".* large %s .* %s Copying [1-9].* of [\\d.]+ MiB.*".formatted(source, target));
        JsonNode migration = east.get("cluster/migrations").at("/migrations/0");
        tab.click("Cancel migration " + migration.get("id"));
        tab.click("Cancel migration");
        tab.sees(LATEST, "Aborted");
        assertThat(ownerOf("large")).isEqualTo(source);

        tab.click("Overview");
        tab.click("Drain " + source);
        tab.click("Drain");
        tab.with("[aria-label='Migrations under way'] tr:has(a[href$=large]) button", WebElement::click);
        tab.sees("dialog", "A drain would start this migration again");
        tab.click("Stop the drain");
        Tab.eventually(
                () -> assertThat(east.get("cluster/migrations?active=true").get("migrations"))
                        .isEmpty());
        assertThat(east.get("cluster").findValuesAsText("draining")).containsOnly("false");
        assertThat(ownerOf("large")).isEqualTo(source);
        tab.click("Migrations");

        configure(Map.of("transferBytesPerSecond", 1 << 28));
        tab.click("Move a set");
        tab.fill("set", "no-such-set", Keys.ENTER);
        tab.sees("dialog .failure", "no such set");
        tab.fill("set", "large", Keys.ENTER);
        tab.seesMatch("dialog select", target + " · \\d+ slots?");
        tab.click("Move");
        tab.sees(LATEST, "Done", "MiB in");
        assertThat(ownerOf("large")).isEqualTo(target);
        Tab.eventually(() -> {
            assertThat(total("dunlin_migrations_total{outcome=\"aborted\"}")).isGreaterThanOrEqualTo(2);
            assertThat(total("dunlin_migrations_total{outcome=\"done\"}")).isPositive();
            assertThat(total("dunlin_migration_bytes_total")).isGreaterThan(6000 * 256 * Float.BYTES);
            assertThat(total("dunlin_checkpoint_duration_seconds_count")).isPositive();
            assertThat(total("dunlin_replica_lag_events")).isZero();
        });
    }

    @Test
    void drainByKeyboardAsksFirstEmptiesTheNodeAndCanBeUndone() {
        east.fill("drained", 3, 2);
        String node = ownerOf("drained");
        signIn("/overview", WRITE_KEY);
        tab.with("[aria-label='Drain %s']:enabled".formatted(node), drain -> drain.sendKeys(Keys.ENTER));
        tab.sees("dialog", "Drain " + node + "?");
        tab.press(Keys.ESCAPE);
        tab.seesExactly("dialog", List.of());
        assertThat(tab.focused()).isEqualTo("Drain " + node);
        assertThat(east.get("cluster").findValuesAsText("draining")).containsOnly("false");

        tab.press(Keys.ENTER, Keys.TAB, Keys.ENTER);
        tab.sees(nodeRow(node), "Drained");
        Tab.eventually(() -> {
            assertThat(ownerOf("drained")).isEqualTo(otherThan(node));
            assertThat(east.get("cluster/migrations?active=true").get("migrations"))
                    .isEmpty();
        });
        assertThat(tab.control("Drain " + otherThan(node)).isEnabled()).isFalse();

        tab.click("Undrain " + node);
        tab.click("Undrain");
        Tab.eventually(() ->
                assertThat(tab.texts(nodeRow(node))).singleElement().asString().doesNotContain("Drained"));
    }

    @Test
    void moveOfAllPartitionsReportsEachMigration() {
        east.send("PUT", "sets/split", Map.of("dimensions", 2, "partitions", 3));
        signIn("/sets", WRITE_KEY);
        tab.click("Move split");
        String owner = east.get("sets/split").at("/partitions/0/owner").asText();
        tab.seesMatch("dialog [name=to]", otherThan(owner) + " · \\d+ slots?");
        tab.with("dialog [name=partition]", select -> select.sendKeys("All"));
        tab.click("Move");
        tab.sees(".toast", "3 migrations to");

        tab.click("Migrations");
        for (int partition = 0; partition < 3; partition++) {
            tab.sees("[aria-label='Past migrations'] tr", "split, partition " + partition, "Done");
        }
    }

    private static double total(String series) {
        return NODES.stream().mapToDouble(node -> node.metrics().get(series)).sum();
    }

    private void signIn(String place, String key) {
        tab.open(east, place);
        tab.fill("key", key, Keys.ENTER);
    }

    private String ownerOf(String set) {
        return east.get("sets/" + set).get("owner").asText();
    }

    private static String otherThan(String node) {
        return node.equals("east") ? "west" : "east";
    }

    private static String nodeRow(String node) {
        return "table[aria-label=Nodes] tr[data-key^=%s]".formatted(node);
    }

    private static Client east() {
        return new Client(NODES.getFirst(), WRITE_KEY);
    }

    private static void configure(Map<String, Object> settings) {
        east().send("PATCH", "cluster/settings", settings);
    }

    private static void start(Path folder, String name, String... flags) {
        Map<String, String> variables = Map.of(
                "DUNLIN_NODE", name,
                "DUNLIN_JDBC_URL", "jdbc:sqlite:" + folder.resolve("dunlin.db"),
                "DUNLIN_API_KEY", WRITE_KEY,
                "DUNLIN_READ_KEY", READ_KEY);
        NODES.add(NodeProcess.start(folder.resolve(name), variables, flags));
    }
}
