package dunlin.security;

import static dunlin.security.KeyedNode.asAdmin;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.http.Answer;
import dunlin.http.Api;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways round a key's confinement that take several requests. */
class TenantsTest {
    private static final String DB = "?db=" + Worlds.CROWDED;

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void snapshotIsOnlyForTheConfinedKeyThatOpenedIt(int partitions) {
        Worlds worlds = new Worlds(partitions);
        String path = "/v1/snapshots/"
                + as(worlds.setKey, "POST", "/v1/sets/t-docs/snapshots" + DB, "")
                        .ok()
                        .get("id")
                        .asText();

        assertThat(as(worlds.elementKey, "GET", path + "/parts/0", "").status()).isEqualTo(404);
        assertThat(as(worlds.elementKey, "DELETE", path, "").status()).isEqualTo(404);
        as(worlds.setKey, "DELETE", path, "").ok();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'id': 'secret', 'vector': [1, 1], 'attributes': {'tenant': 't'}}",
                "{'id': 'bare', 'vector': [1, 1]}"
            })
    void refusedBatchChangesNoPartition(String bad) {
        Worlds worlds = new Worlds(3);
        String good = IntStream.range(0, 12)
                .mapToObj("{'id': 'n%d', 'vector': [1, 1], 'attributes': {'tenant': 't'}}, "::formatted)
                .collect(Collectors.joining());
        String before = asAdmin("GET", "/v1/sets/t-docs/elements" + DB, "").text();

        for (String remove : List.of("", "'remove': {'where': {'field': 'tenant', 'eq': 't'}}, ")) {
            Answer answer = as(
                    worlds.elementKey,
                    "POST",
                    "/v1/sets/t-docs/elements" + DB,
                    "{" + remove + "'elements': [" + good + bad + "]}");
            assertThat(answer.status()).as(answer.text()).isEqualTo(403);
            assertThat(answer.text()).contains("elements[12]");
        }
        assertThat(asAdmin("GET", "/v1/sets/t-docs/elements" + DB, "").text()).isEqualTo(before);
        as(
                        worlds.elementKey,
                        "POST",
                        "/v1/sets/t-docs/elements" + DB,
                        "{'elements': [" + good + "{'id': 'a', 'vector': [2, 1]}]}")
                .ok();
    }

    @Test
    void pastUnderANameThatIsOutOfReachStaysThere() {
        Worlds worlds = new Worlds(1);
        asAdmin("PATCH", "/v1/sets/t-docs" + DB, "{'historySeconds': 600}").ok();
        asAdmin("POST", "/v1/sets/t-docs/rename" + DB, "{'to': 'secret-now'}").ok();
        String away = "{'to': 't-copy', 'asOf': '" + Instant.now() + "'}";

        as(worlds.setKey, "POST", "/v1/sets/t-docs/copy" + DB, away).isProblem(400, "invalid", "asOf");
        asAdmin("POST", "/v1/sets/secret-now/rename" + DB, "{'to': 't-back'}").ok();
        as(worlds.setKey, "POST", "/v1/sets/t-back/copy" + DB, away).isProblem(400, "invalid", "asOf");
        asAdmin("PATCH", "/v1/sets/t-back" + DB, "{'historySeconds': 0}").ok();
    }

    private static Answer as(String key, String method, String target, String body) {
        return new Api(KeyedNode.get().httpPort()).send(method, target, body, "Authorization", "Bearer " + key);
    }
}
