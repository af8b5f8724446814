package dunlin.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;
import redis.clients.jedis.Jedis;

/** Names and attributes are any bytes, and are shown as what they are. */
class NamesTest {
    @RegisterExtension
    final Tab tab = new Tab();

    private final Client node = Client.shared();

    @Test
    void markupStaysText() {
        String set = "console-<b>a/b?c#d%</b>";
        String first = "<img src=x>";
        String second = "\"></text><b>&lt;";
        String note = "<script>document.body.remove()</script>";
        add(
                URLEncoder.encode(set, UTF_8),
                Map.of("id", first, "vector", List.of(1, 0), "attributes", Map.of("<b>", note)),
                Map.of("id", second, "vector", List.of(1, 1)));

        tab.open(node, "/sets");
        tab.fill("from", "console-<", Keys.ENTER);
        seesAsText("tbody a", set);
        tab.click(set);
        seesAsText("h1", set);
        seesAsText(".elements td", note);
        tab.click(first);
        seesAsText(".inspector h2", first);
        seesAsText(".inspector pre", "\"<b>\": \"" + note);
        seesAsText(".neighbour text", second);
        tab.click("Find similar");
        seesAsText("table[aria-label=Results] th", second);
        tab.click("Near a vector");
        tab.fill("vector", "1 <b>");
        tab.fill("filter", Keys.ENTER);
        seesAsText(".failure", "<b>");
    }

    @Test
    void namesThatAreNotTextOpenAndLongIntegersKeepTheirDigits() {
        long id = Long.MAX_VALUE - 2;
        add(
                "console-%FF",
                Map.of("id", "", "vector", List.of(1, 0)),
                Map.of("id", Map.of("base64", "/wA="), "vector", List.of(0, 1), "attributes", Map.of("id", id)));

        tab.open(node, "/sets/console-%FF");
        tab.sees("h1", "console-\\xff");
        tab.sees(".inspector h2", "(empty name)");
        tab.click("\\xff\\x00");
        tab.sees(".inspector pre", "\"id\": " + id);
        tab.click("Find similar");
        tab.seesExactly("table[aria-label=Results] tbody th", List.of("\\xff\\x00", "(empty name)"));
    }

    @Test
    void attributesAreShownAsTheyWereWritten() {
        String object = "{\"b\":0.10000000000000000001,\"2\":1e400,\"1\":[1.0,{}],\"attributes\":{\"s\":\"} \\\"\"}}";
        String array = "[\"é\", 1.50]";
        try (Jedis redis = node.node().jedis()) {
            Map.of("a", object, "b", array).forEach((id, attributes) -> {
                redis.vadd("console-exact", new float[] {1, 0}, id);
                redis.vsetattr("console-exact", id, attributes);
            });
        }
        tab.open(node, "/sets/console-exact");
        tab.seesExactly(".elements td", List.of(object, array));
        tab.sees(".inspector pre", "{ \"b\": 0.10000000000000000001, \"2\": 1e400, \"1\": [ 1.0, {} ], ");
        tab.click("b");
        tab.sees(".inspector pre", array);
    }

    private void add(String encodedSet, Object... elements) {
        String path = "sets/" + encodedSet;
        node.send("POST", path + "/elements", Map.of("elements", elements));
        Tab.eventually(() -> assertThat(node.get(path).get("pending").asInt()).isZero());
    }

    private void seesAsText(String selector, String text) {
        tab.sees(selector, text);
        assertThat(tab.script("return document.querySelector('main :is(b, img, script)')"))
                .isNull();
    }
}
