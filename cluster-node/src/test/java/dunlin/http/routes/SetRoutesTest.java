package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.http.Answer;
import dunlin.http.Api;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetRoutesTest {
    private final Api api = Api.shared();
    private final String set = Api.newSet();

    @Test
    void newSetHasTheDefaultsAndOneOwner() {
        assertThat(api.put(set, "{'dimensions': 3}").ok().get("created").asBoolean())
                .isTrue();

        JsonNode described = api.get(set).ok();
        assertThat(described.toString())
                .contains(
                        Api.json(
                                "'dimensions':3,'metric':'cosine','quantization':'q8','index':'graph','m':16,'ef':100,'reduce':null"))
                .contains(Api.json("'size':0,'pending':0"), Api.json("'replicas':[]"));
        assertThat(described.get("owner").asText()).isNotBlank();
        assertThat(described.get("partitions")).hasSize(1);
        assertThat(described.at("/partitions/0/owner")).isEqualTo(described.get("owner"));
    }

    @Test
    void wantedReplicasCanChangeAndTheDigestFollowsTheContents() {
        JsonNode empty = api.put(set, "{'dimensions': 1}").ok();
        assertThat(empty.get("wantedReplicas").asInt()).isOne();
        api.put(set, "{'dimensions': 1, 'replicas': 2}").ok();
        api.put(set + "/elements/a", "{'vector': [1]}").ok();

        JsonNode filled = api.put(set, "{'dimensions': 1}").ok();
        assertThat(filled.get("wantedReplicas").asInt()).isEqualTo(2);
        assertThat(filled.get("sequence").asInt()).isEqualTo(3);
        assertThat(filled.get("digest")).isNotEqualTo(empty.get("digest"));
        api.post(set + "/delete", "{'ids': ['a']}").ok();
        assertThat(api.get(set).ok().get("digest")).isEqualTo(empty.get("digest"));
    }

    @Test
    void loneNodeIsAClusterOfOne() {
        JsonNode nodes = api.get("/v1/cluster").ok().get("nodes");
        assertThat(nodes).hasSize(1);
        assertThat(nodes.toString()).contains(Api.json("'name':'node-1'"), Api.json("'state':'up','coordinator':true"));
    }

    @Test
    void settingsAreTakenInAnyCase() {
        api.put(
                        set,
                        "{'dimensions': 8.0, 'metric': 'L2', 'quantization': 'Bin', 'index': 'FLAT', 'm': 8, 'ef': 50,"
                                + " 'reduce': 4, 'replicas': 0, 'partitions': 1}")
                .ok();

        assertThat(api.get(set).text())
                .contains(Api.json(
                        "'dimensions':8,'metric':'l2','quantization':'bin','index':'flat','m':8,'ef':50,'reduce':4"));
        api.put(set + "/elements/a", "{'vector': [1, 2, 3, 4, 5, 6, 7, 8]}").ok();
        assertThat(api.get(set + "/elements/a").ok().get("vector")).hasSize(4);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            dimensions   | {'dimensions': 4}
            metric       | {'dimensions': 3, 'metric': 'ip'}
            quantization | {'dimensions': 3, 'quantization': 'bin'}
            index        | {'dimensions': 3, 'index': 'flat'}
            m            | {'dimensions': 3, 'm': 32}
            reduce       | {'dimensions': 3, 'reduce': 2}
            """)
    void putIsRepeatableButCannotChangeASetting(String field, String body) {
        api.put(set, "{'dimensions': 3, 'metric': 'l2'}").ok();

        api.put(set, body).isProblem(409, "settings-conflict", field);

        JsonNode again = api.put(set, "{'dimensions': 3}").ok();
        assertThat(again.get("created").asBoolean()).isFalse();
        assertThat(again.get("metric").asText()).isEqualTo("l2");
    }

    @Test
    void statisticsFollowTheElements() {
        api.put(set + "/elements/a", "{'vector': [1, 0], 'attributes': {'n': 1}}")
                .ok();
        api.put(set + "/elements/b", "{'vector': [0, 1]}").ok();

        JsonNode described = api.get(set).ok();
        assertThat(described.get("size").asInt()).isEqualTo(2);
        assertThat(described.at("/partitions/0/size").asInt()).isEqualTo(2);
        assertThat(described.get("withAttributes").asInt()).isEqualTo(1);
        assertThat(described.get("memoryBytes").asLong()).isPositive();
        await().until(() -> api.get(set).ok().get("pending").asInt() == 0);
    }

    @Test
    void deletedSetIsMissingOnEveryRoute() {
        api.put(set + "/elements/a", "{'vector': [1, 0]}").ok();

        assertThat(api.delete(set).ok().get("deleted").asBoolean()).isTrue();

        for (Answer answer : List.of(
                api.get(set),
                api.delete(set),
                api.get(set + "/elements"),
                api.get(set + "/elements/a"),
                api.patch(set + "/elements/a", "{'attributes': {}}"),
                api.delete(set + "/elements/a"),
                api.post(set + "/delete", "{'ids': ['a']}"),
                api.post(set + "/search", "{'vector': [1, 0]}"))) {
            answer.isProblem(404, "not-found", "set");
        }
    }

    @Test
    void setsAreListedInNameOrderWithinTheirDatabase() {
        String prefix = Api.newKey() + "-";
        for (String suffix : List.of("c", "a", "e", "b", "d")) {
            api.put("/v1/sets/" + prefix + suffix + "?db=5", "{'dimensions': 1}")
                    .ok();
        }

        assertThat(namesOf("/v1/sets?db=5&limit=2", prefix)).containsExactly("a", "b", "c", "d", "e");
        assertThat(namesOf("/v1/sets?db=5&after=" + prefix + "c", prefix)).containsExactly("d", "e");
        assertThat(namesOf("/v1/sets?limit=10000", prefix)).isEmpty();
    }

    private List<String> namesOf(String page, String prefix) {
        return api.all(page, "sets").stream()
                .map(item -> item.get("name").asText())
                .filter(name -> name.startsWith(prefix))
                .map(name -> name.substring(prefix.length()))
                .toList();
    }
}
