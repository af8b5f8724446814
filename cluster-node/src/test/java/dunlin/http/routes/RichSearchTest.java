package dunlin.http.routes;

import static dunlin.http.ManyElements.names;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.http.ManyElements;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(ints = {1, 4})
class RichSearchTest {
    private final Api api = Api.shared();
    private final String set;
    private final String search;

    RichSearchTest(int partitions) {
        set = ManyElements.newLine(api, partitions, 60);
        search = set + "/search";
    }

    @Test
    void queriesTakeTheFieldsBesideThemAsDefaults() {
        JsonNode reply = api.post(
                        search,
                        "{'count': 2, 'vector': [-1, 0], 'queries': [{}, {'element': 'e59', 'count': 1}, {'filter': '.n > 30'}]}")
                .ok();
        assertThat(reply.get("queries"))
                .map(query -> query.findValuesAsText("id"))
                .containsExactly(names(0, 1), names(59), names(31, 32));
        api.post(search, "{'queries': [{'vector': [1, 1]}, {'vector': [1]}]}")
                .isProblem(400, "invalid", "queries[1].vector");
        api.post(search, "{'queries': [{'vector': [1, 1]}, {'element': 'no'}]}")
                .isProblem(404, "not-found", "queries[1].element");
    }

    @Test
    void groupsAreLimitedOverTheWholeSet() {
        Answer answer = api.post(search, "{'vector': [-1, 0], 'groupBy': 'ten', 'groupLimit': 2, 'count': 5}");
        assertThat(answer.ids()).isEqualTo(names(0, 1, 10, 11, 20));
        assertThat(answer.text()).doesNotContain("attributes");
        assertThat(api.post(search, "{'vector': [-1, 0], 'groupBy': '.ten', 'offset': 4}")
                        .ids())
                .isEqualTo(names(40, 50));
    }

    @Test
    void diversityPassesOverWhatIsLikeAnEarlierResult() {
        api.put(set + "/elements/twin", "{'vector': [0, 0.01]}").ok();
        String body = "{'vector': [-0.4, 0], 'count': 3, 'diversity': %s}";
        assertThat(api.post(search, body.formatted(0)).ids()).containsExactly("e0", "twin", "e1");
        assertThat(api.post(search, body.formatted(1)).ids()).isEqualTo(names(0, 59, 29));
        Answer half = api.post(search, body.formatted(0.5));
        assertThat(half.ids()).startsWith("e0").doesNotContain("twin");
        assertThat(half.text()).doesNotContain("vector");
    }

    @Test
    void pagesHaveEachElementOnceThoughCloserOnesArrive() {
        JsonNode page = api.post(search, "{'vector': [-100, 0], 'count': 7, 'offset': 0}")
                .ok();
        List<String> seen = new ArrayList<>(page.findValuesAsText("id"));
        api.post(set + "/elements", ManyElements.batch(IntStream.range(-40, 0))).ok();
        while (page.hasNonNull("next")) {
            page = api.post(
                            search,
                            "{'vector': [-100, 0], 'count': 7, 'after': '%s'}"
                                    .formatted(page.get("next").asText()))
                    .ok();
            seen.addAll(page.findValuesAsText("id"));
        }
        assertThat(seen).isEqualTo(names(IntStream.range(0, 60).toArray()));
    }

    @Test
    void setsAreSearchedAsOne() {
        String other = Api.newSet();
        api.put(other, "{'dimensions': 2, 'metric': 'l2', 'quantization': 'bin', 'partitions': 2}")
                .ok();
        api.post(
                        other + "/elements",
                        "{'elements': [{'id': 'between', 'vector': [0.4, 0]}, {'id': 'e0', 'vector': [0, 0]}]}")
                .ok();
        String body = "{'sets': ['%s', '%s'], 'count': 4, ".formatted(keyOf(set), keyOf(other));
        Answer answer =
                api.post("/v1/search", body + "'element': 'between', 'allowPartial': true, 'waitMillis': 20000}");
        assertThat(answer.ids()).containsExactly("between", "e0", "e0", "e1");
        assertThat(answer.ok().findValuesAsText("set"))
                .containsExactly(keyOf(other), keyOf(set), keyOf(other), keyOf(set));
        assertThat(answer.ok().get("partial").booleanValue()).isFalse();

        Map.of(
                        "{'dimensions': 2}",
                        "metric is cosine, not l2",
                        "{'dimensions': 3, 'metric': 'l2'}",
                        "3 dimensions, not 2",
                        "{'dimensions': 2, 'metric': 'l2', 'reduce': 1}",
                        "stores 1 dimensions")
                .forEach((settings, cause) -> {
                    api.delete(other).ok();
                    api.put(other, settings).ok();
                    assertThat(api.post("/v1/search", body + "'vector': [0, 0]}")
                                    .isProblem(400, "invalid", "sets[1]"))
                            .contains(cause);
                });
        api.delete(other).ok();
        api.post("/v1/search", body + "'vector': [0, 0]}").isProblem(404, "not-found", "sets[1]");
    }

    @Test
    void badValuesAreNamed() {
        Map.ofEntries(
                        Map.entry("'queries': []", "queries"),
                        Map.entry("'groupLimit': 2", "groupLimit"),
                        Map.entry("'groupBy': '.n > 1'", "groupBy"),
                        Map.entry("'groupBy': ''", "groupBy"),
                        Map.entry("'diversity': 1.1", "diversity"),
                        Map.entry("'diversity': 0.5, 'candidates': 9", "candidates"),
                        Map.entry("'offset': -1", "offset"),
                        Map.entry("'after': 'AAAA'", "after"),
                        Map.entry("'waitMillis': 5", "waitMillis"),
                        Map.entry("'sets': ['a']", "sets"))
                .forEach((fields, field) ->
                        api.post(search, "{'vector': [0, 0], " + fields + "}").isProblem(400, "invalid", field));
        api.post(search, "{'vector': [0, 0], 'offset': 1000000}").isProblem(400, "over-limit", "count");
        api.post("/v1/search", "{'vector': [0, 0], 'sets': []}").isProblem(400, "invalid", "sets");
        api.post("/v1/search", "{'vector': [0, 0], 'sets': ['a', 'a']}").isProblem(400, "invalid", "sets[1]");
    }

    private static String keyOf(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
