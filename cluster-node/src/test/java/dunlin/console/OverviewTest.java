package dunlin.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.params.VSimParams;

class OverviewTest {
    @RegisterExtension
    final Tab tab = new Tab();

    private final Client node = Client.shared();

    @Test
    void emptyDatabaseShowsCommandsThatWorkOneAfterAnother() throws IOException, InterruptedException {
        try (Jedis redis = node.node().jedis()) {
            redis.select(14);
            redis.flushDB();
            tab.open(node, "/overview?db=14");
            tab.sees(".first-set", "Database 14 has no sets yet");

            List<String> commands = tab.strings(
                    "return [...document.querySelectorAll('.first-set pre')].map((pre) => pre.textContent)");
            assertThat(commands).hasSize(3).last().asString().contains("bin/dunlin import");
            String launcher = "%s/bin/java -cp '%s' dunlin.node.Main"
                    .formatted(System.getProperty("java.home"), System.getProperty("java.class.path"));
            for (String command : commands) {
                Process shell = new ProcessBuilder("sh", "-c", command.replace("bin/dunlin", launcher))
                        .redirectErrorStream(true)
                        .start();
                String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
                assertThat(shell.waitFor()).as(output).isZero();
            }

            tab.click("Sets");
            tab.seesMatch("tbody tr", "birds 3 dimensions \\D*\\d 3 .*");
            redis.flushDB();
        }
    }

    @Test
    void chartsFollowTheTrafficAndALostConnectionIsAnnounced() {
        node.fill("console-traffic", 2, 2);
        tab.open(node, "/overview");
        Tab.eventually(() -> {
            node.send("POST", "sets/console-traffic/search", Map.of("element", Client.element(0)));
            assertThat(String.join(", ", tab.texts(".legend li")))
                    .matches("Search (?!0,)[\\d.]+, .*, Median [\\d.]+ m?s, 99th percentile [\\d.]+ m?s");
        });
        assertThat(tab.texts(".plot .search .line")).hasSize(2);
        tab.with(".plot", plot -> plot.sendKeys(Keys.ARROW_LEFT));
        tab.seesMatch(".axis", ".*\\d:\\d\\d:\\d\\d.*");

        tab.setConnected(false);
        tab.sees("#connection", "The node does not answer");
        tab.sees(".stale", "node-1");
        tab.setConnected(true);
        tab.seesExactly(".offline, .stale", List.of());
    }

    @Test
    void errorRateRisesWhileEveryRequestHasABadFilter() {
        node.fill("console-errors", 2, 2);
        tab.open(node, "/overview");
        tab.sees(".tile", " 0 errors per second");
        try (Jedis redis = node.node().jedis()) {
            Tab.eventually(() -> {
                assertThatThrownBy(() -> redis.vsimByElement(
                                "console-errors", Client.element(0), new VSimParams().filter(".n >")))
                        .isInstanceOf(JedisDataException.class);
                assertThat(tab.texts(".tile")).anyMatch(tile -> tile.matches(".* (?!0 )[\\d.]+K? errors per second"));
                assertThat(tab.texts(".legend li")).anyMatch(line -> line.matches("Errors (?!0$)[\\d.]+K?"));
            });
        }
    }

    @Test
    void ratesAndPercentilesComeFromTheChangeInTotalsAndSkipARestart() {
        tab.open(node, "/overview");
        List<String> series = tab.strings("""
                const { Traffic } = await import('./traffic.js');
                const totals = (...buckets) => ({ count: buckets[0] + buckets[1] + buckets[2], errors: 0, buckets });
                const reading = (name, uptimeMillis, search) =>
                  ({ name, uptimeMillis, search, read: totals(0, 0, 0), write: totals(0, 0, 0) });
                const traffic = new Traffic();
                [
                  [reading('a', 9000, totals(500, 0, 7)), reading('b', 5000, totals(0, 0, 0))],
                  [reading('a', 11000, totals(520, 20, 7)), reading('b', 9000, totals(0, 40, 0))],
                  [reading('a', 1000, totals(3, 0, 0)), reading('b', 11000, totals(0, 40, 0))],
                ].forEach((nodes, time) => traffic.add({ bounds: [1, 4], nodes }, time));
                return [traffic.rates(['search']), traffic.rates(['search'], 'a'), traffic.latencies('search', 0.5)]
                  .map((points) => JSON.stringify(points.map(({ value }) => value)));
                """);
        assertThat(series).containsExactly("[null,30,0]", "[null,20,null]", "[null,2,null]");
    }

    @Test
    void themeFollowsTheSystemUntilItIsChosen() {
        tab.open(node, "/overview");
        tab.setSystemTheme("dark");
        Tab.eventually(() -> assertThat(brightness()).isLessThan(50));
        tab.setSystemTheme("light");
        Tab.eventually(() -> assertThat(brightness()).isGreaterThan(200));

        tab.click("Dark theme");
        tab.reload();
        assertThat(brightness()).isLessThan(50);
    }

    private int brightness() {
        return Integer.parseInt(
                tab.strings("return getComputedStyle(document.documentElement).backgroundColor.match(/\\d+/g)")
                        .getFirst());
    }
}
