package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.http.Api;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SearchRouteTest {
    private static final String SET = Api.newSet();

    private final Api api = Api.shared();

    @BeforeAll
    static void fill() {
        Api.shared().post(SET + "/elements", """
                {'elements': [
                  {'id': 'east', 'vector': [1, 0], 'attributes': {'n': 1}},
                  {'id': 'northeast', 'vector': [1, 1], 'attributes': {'n': 2}},
                  {'id': 'south', 'vector': [0, -1], 'attributes': {'n': 3}},
                  {'id': 'north', 'vector': [0, 1]},
                  {'id': 'west', 'vector': [-1, 0], 'attributes': {'n': 4}}]}
                """).ok();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'vector': [2, 0]}                                        | east northeast north south west
            {'vector': 'AACAPwAAAAA=', 'count': 2}                    | east northeast
            {'element': 'west', 'count': 3, 'ef': 50}                 | west north south
            {'vector': [1, 0], 'filter': '.n > 2'}                    | south west
            {'vector': [1, 0], 'filter': '.n > 1', 'filterEf': 100}   | northeast south west
            {'vector': [1, 0], 'epsilon': 0.2}                        | east northeast
            {'vector': [0, 1], 'exact': true, 'count': 1}             | north
            {'vector': [0, 1], 'count': 1, 'consistency': 'Replica'}  | north
            {'vector': null, 'element': 'south', 'count': 1}          | south
            """)
    void resultsAreBestFirstWithTiesByName(String body, String expected) {
        assertThat(api.post(SET + "/search", body).ids()).containsExactly(expected.split(" "));
    }

    @Test
    void resultsCarryOnlyWhatWasAskedFor() {
        api.post(SET + "/search", "{'vector': [1, 0], 'count': 1}").is("{'results': [{'id': 'east', 'score': 1.0}]}");
        api.post(SET + "/search", "{'vector': [1, 0], 'count': 1, 'withAttributes': true}")
                .is("{'results': [{'id': 'east', 'score': 1.0, 'attributes': {'n': 1}}]}");
        api.post(SET + "/search", "{'element': 'north', 'count': 1, 'withVectors': true, 'withAttributes': false}")
                .is("{'results': [{'id': 'north', 'score': 1.0, 'vector': [0.0, 1.0]}]}");
    }

    @ParameterizedTest
    @CsvSource({"cosine, 3e38, 1", "l2, 3, 1", "ip, 3, 9", "ip, 1e38, 3e38", "ip, 3e38, 9e38"})
    void scoreIsAFiniteNumberUnderEveryMetric(String metric, String component, double expected) {
        String set = Api.newSet();
        api.put(set, "{'dimensions': 1, 'metric': '" + metric + "'}").ok();
        api.put(set + "/elements/a", "{'vector': [" + component + "]}").ok();

        JsonNode score = api.post(set + "/search", "{'vector': [3]}").ok().at("/results/0/score");

        assertThat(score.doubleValue()).isCloseTo(expected, within(expected * 1e-6));
    }

    @Test
    void emptySetHasNoResults() {
        String set = Api.newSet();
        api.put(set, "{'dimensions': 2}").ok();

        api.post(set + "/search", "{'vector': [1, 0]}").is("{'results': []}");
    }

    @Test
    void filterErrorGivesItsPosition() {
        assertThat(api.post(SET + "/search", "{'vector': [1, 0], 'filter': '.n > > 1'}")
                        .isProblem(400, "invalid", "filter"))
                .containsPattern("syntax error.*\\d");
    }
}
