package dunlin.console;

import static dunlin.console.Client.element;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

class SetPageTest {
    private static final String SET = "console-points";
    private static final int DIMENSIONS = 24;
    private static final String LISTED = "table[aria-label=Elements] tbody th";
    private static final String FOUND = "table[aria-label=Results] tbody th";
    private static final String CHOSEN = ".inspector h2";

    @RegisterExtension
    final Tab tab = new Tab();

    private final Client node = Client.shared();

    @BeforeAll
    static void fillSet() {
        Client node = Client.shared();
        node.send("PUT", "sets/" + SET, Map.of("dimensions", DIMENSIONS, "metric", "l2", "m", 4, "ef", 20));
        node.fill(SET, 5000, DIMENSIONS);
    }

    @Test
    void showsSettingsMemoryAndElementsPageByPage() {
        tab.open(node, "/sets/" + SET);
        tab.sees("[aria-label=Settings]", "Dimensions 24", "Metric l2", "M 4", "Beam width for linking 20");
        tab.sees(".tile", "Elements 5,000");
        tab.seesMatch(".tile", "Memory [\\d.]+ [KM]iB .* per element");

        tab.seesExactly(LISTED, elements(0, 15));
        tab.click("Next");
        tab.seesExactly(LISTED, elements(15, 30));
        tab.click("Previous");
        tab.seesExactly(LISTED, elements(0, 15));
        tab.fill("from", element(4997), Keys.ENTER);
        tab.seesExactly(LISTED, elements(4997, 5000));
        tab.sees(CHOSEN, element(4997));

        tab.click(element(4998));
        tab.sees(".inspector", "\"n\": 4998", "Vector of 24 dimensions", "Version 1");

        tab.fill("from", element(100), Keys.ENTER);
        tab.seesExactly(LISTED, elements(100, 115));
        tab.back();
        tab.seesExactly(LISTED, elements(4997, 5000));
        tab.click("From the start");
        tab.seesExactly(LISTED, elements(0, 15));
    }

    @Test
    void searchGivesWhatTheApiGivesAndPointsAtABadFilter() {
        tab.open(node, "/sets/" + SET + "?tab=search");
        tab.fill("element", element(7));
        tab.fill("filter", ".n % 100 == 3", Keys.ENTER);
        List<String> expected = search(Map.of("element", element(7), "filter", ".n % 100 == 3"));
        assertThat(expected).hasSize(10).allMatch(name -> name.endsWith("03"));
        tab.seesExactly(FOUND, expected);

        tab.fill("filter", ".n >");
        tab.fill("count", "3", Keys.ENTER);
        tab.sees(".failure", "Filter");
        assertThat(tab.focused()).isEqualTo("Filter");

        List<Integer> vector = Collections.nCopies(DIMENSIONS, 5);
        tab.click("Near a vector");
        tab.fill("vector", vector.toString());
        tab.fill("filter", ".n < 40", Keys.ENTER);
        tab.seesExactly(FOUND, search(Map.of("vector", vector, "filter", ".n < 40", "count", 3)));
    }

    @Test
    void pictureHasTheLinksOfTheGraphAndLeadsToANeighbour() {
        tab.open(node, "/sets/" + SET + "?element=" + element(42));
        String neighbour = seesLinksOf(element(42)).getFirst();

        tab.with(".neighbour[data-key=%s] circle".formatted(neighbour), WebElement::click);
        seesLinksOf(neighbour);
        tab.reload();
        tab.sees(CHOSEN, neighbour);
    }

    @Test
    void recallCheckFindsMissesWithANarrowBeamAndNoneWithAFullOne() {
        tab.open(node, "/sets/" + SET + "?tab=recall");
        tab.fill("queries", "8");
        tab.fill("ef", "1", Keys.ENTER);
        tab.seesMatch("[aria-label='Recall checks'] tr", "Top 10, ef 1 8 queries \\d?\\d\\.\\d% .*");
        tab.fill("ef", "5000", Keys.ENTER);
        tab.sees("[aria-label='Recall checks'] tr", "Top 10, ef 5000 8 queries 100.0% 100.0%");
    }

    @Test
    void keyboardAloneLeadsFromTheListOfSetsThroughASearchToANeighbour() {
        tab.open(node, "/sets");
        tab.sees("h1", "Sets");
        tab.press(Keys.TAB);
        assertThat(tab.focused()).isEqualTo("Skip to content");
        tab.press(Keys.ENTER, Keys.TAB, SET, Keys.ENTER);
        tab.sees("tbody tr:first-child", SET);
        tab.tabTo(SET);
        tab.press(Keys.ENTER);

        tab.sees(CHOSEN, element(0));
        tab.tabTo("Elements");
        tab.press(Keys.ARROW_RIGHT);
        assertThat(tab.focused()).isEqualTo("Search");
        tab.press(Keys.TAB, Keys.TAB, element(9), Keys.TAB, ".n == 77", Keys.ENTER);
        tab.seesExactly(FOUND, List.of(element(77)));
        tab.tabTo(element(77));
        tab.press(Keys.ENTER);

        tab.sees(CHOSEN, element(77));
        tab.tabTo(element(77) + ", with");
        tab.press(Keys.ARROW_RIGHT);
        String neighbour = tab.focused().replaceFirst(", score .*", "");
        tab.press(Keys.ENTER);
        tab.sees(CHOSEN, neighbour);
        assertThat(tab.focused()).startsWith(neighbour + ", with");
    }

    @Test
    void partitionedSetIsShownSearchedInEveryWayAndThinnedByFilter() {
        String split = "console-split";
        node.send(
                "PUT",
                "sets/" + split,
                Map.of("dimensions", DIMENSIONS, "metric", "l2", "partitions", 3, "expiresAt", "2101-06-01T00:00:00Z"));
        node.fill(split, 30, DIMENSIONS);
        node.send("PATCH", "sets/" + split + "/elements/" + element(2), Map.of("expiresAt", "2099-06-01T00:00:00Z"));
        tab.open(node, "/sets/" + split + "?tab=search&element=" + element(2));
        tab.sees("[aria-label=Settings]", "Partitions 3", "2101");
        tab.sees(".inspector", "2099");
        tab.seesMatch("table[aria-label=Copies] tbody tr:last-child", "2 \\d+ elements .* Owner .*");

        tab.fill("element", element(7), Keys.ENTER);
        tab.click("More results");
        tab.seesExactly(
                FOUND,
                node.send("POST", "sets/" + split + "/search", Map.of("element", element(7), "count", 20))
                        .findValuesAsText("id"));
        tab.with("summary", WebElement::click);
        tab.fill("sets", SET);
        tab.fill("filter", ".n == 7", Keys.ENTER);
        tab.seesExactly(FOUND, List.of(element(7), element(7)));
        tab.sees("table[aria-label=Results]", split, SET);
        tab.fill("groupBy", "n", Keys.ENTER);
        tab.seesExactly(FOUND, List.of(element(7)));

        tab.click("Delete by filter");
        tab.with("dialog input", input -> input.sendKeys(".n >= 5", Keys.ENTER));
        tab.click("Delete 25 elements");
        tab.sees(".tile", "Elements 5");
    }

    @Test
    void filterAloneBrowsesAndCountsAndAMissingIdIsSaidToBe() {
        tab.open(node, "/sets/" + SET);
        tab.fill("filter", "n > 1", Keys.ENTER);
        tab.sees("main", "a field starts with a dot");
        tab.fill("filter", ".n = 1", Keys.ENTER);
        tab.sees("main", "equality is ==");
        tab.fill("filter", ".n >= 100 and .n < 120", Keys.ENTER);
        tab.sees("[role=status]", "20 elements match");
        tab.seesExactly(LISTED, elements(100, 115));
        tab.click("Next");
        tab.seesExactly(LISTED, elements(115, 120));

        tab.fill("from", "e01", Keys.ENTER);
        tab.sees(".inspector", "e01", "There is no such element");
    }

    @Test
    void backReturnsToThePageTheSearchAndTheElementThatWereLeft() {
        tab.open(node, "/sets/" + SET);
        tab.click("Next");
        tab.click(element(20));
        tab.click("Search");
        tab.fill("element", element(7));
        tab.fill("count", "60", Keys.ENTER);
        List<String> found = search(Map.of("element", element(7), "count", 60, "offset", 0));
        tab.click(found.getLast());
        tab.sees(CHOSEN, found.getLast());
        tab.seesInWindow(CHOSEN);
        tab.click("Jobs");
        tab.sees("h1", "Jobs");

        tab.back();
        tab.seesExactly(FOUND, found);
        tab.seesInWindow("table[aria-label=Results] tr[aria-current]");
        tab.back();
        tab.sees(CHOSEN, element(20));
        tab.script("scrollTo(0, 0)");
        tab.click("Elements");
        tab.seesExactly(LISTED, elements(15, 30));
    }

    @Test
    void sampleOfTheRecallCheckComesFromTheWholeSet() {
        tab.open(node, "/sets/" + SET);
        List<String> ids = tab.strings("return (await import('./api.js')).set(0, arguments[0]).sample(400)", SET);
        assertThat(ids).doesNotHaveDuplicates().hasSize(400);
        // Each fifth has 80 on average, and 30 is over six standard deviations below that.
        assertThat(ids.stream().collect(Collectors.groupingBy(id -> id.charAt(1), Collectors.counting())))
                .hasSize(5)
                .allSatisfy((_, count) -> assertThat(count).isGreaterThan(30));
    }

    @Test
    void keywordsRankAloneOrWithAVectorAndTheCardFollowsItsElement() {
        String path = "sets/console-texts";
        node.send("PUT", path, Map.of("dimensions", 1, "metric", "l2", "text", Map.of("fields", List.of("t"))));
        node.send(
                "PUT", path + "/elements/a", Map.of("vector", List.of(5000), "attributes", Map.of("t", "grey plover")));
        node.send("PUT", path + "/elements/b", Map.of("vector", List.of(5100), "attributes", Map.of("t", "red knot")));
        tab.open(node, "/" + path + "?tab=search");
        tab.click("Near a vector");
        tab.fill("vector", "0");
        tab.fill("text", Keys.ENTER);
        tab.seesExactly("table[aria-label=Results] td.number", List.of("0.0002000", "0.0001960"));
        tab.fill("text", "knot", Keys.ENTER);
        tab.seesExactly(FOUND, List.of("b", "a"));
        tab.click("By keyword alone");
        tab.fill("text", "plover", Keys.ENTER);
        tab.seesExactly(FOUND, List.of("a"));

        tab.sees(".inspector", "grey plover");
        node.send("PATCH", path + "/elements/a", Map.of("attributes", Map.of("t", "golden plover")));
        tab.sees(".inspector", "golden plover", "Version 2");
        node.send("DELETE", path + "/elements/a", Map.of());
        tab.sees(".inspector", "This element has been deleted");
    }

    @Test
    void messagesHaveTheWordsOfTheFormsAndReadableSizes() {
        tab.open(node, "/sets/" + SET + "?tab=search");
        tab.with("summary", WebElement::click);
        tab.fill("element", element(7));
        tab.fill("groupLimit", "2", Keys.ENTER);
        tab.seesMatch(".failure", "Results per group: .*“Group by”.*");
        assertThat(tab.script(
                        "return (await import('./messages.js')).plainWords(arguments[0], 'to')",
                        "to: 'caf%C3%A9' in db 1 needs 3145728 bytes of memory, and it can spare 2048"))
                .isEqualTo("“café” in database 1 needs 3 MiB of memory, and it can spare 2 KiB");
    }

    private List<String> seesLinksOf(String element) {
        List<String> links =
                node.get("sets/" + SET + "/elements/" + element + "/links").findValuesAsText("id");
        tab.sees(CHOSEN, element);
        assertThat(tab.texts(".neighbour text")).isNotEmpty().containsExactlyInAnyOrderElementsOf(links);
        return links;
    }

    private List<String> search(Map<String, Object> query) {
        return node.send("POST", "sets/" + SET + "/search", query).findValuesAsText("id");
    }

    private static List<String> elements(int from, int to) {
        return IntStream.range(from, to).mapToObj(Client::element).toList();
    }
}
