package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.http.Answer;
import dunlin.http.Api;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On one node, where a slot can only move to where it is. */
class ClusterRoutesTest {
    private static final String MIGRATIONS = "/v1/cluster/migrations";

    private final Api api = Api.shared();

    @Test
    void migrationsAreAcceptedEndAndAreListedNewestFirst() {
        String key = Api.newKey();
        api.put("/v1/sets/" + key + "/elements/a?db=3", "{'vector': [1]}").ok();
        List<Long> ids = new ArrayList<>();
        for (String what : List.of("'set': '" + key + "'", "'slot': 0", "'slot': 1023")) {
            Answer accepted = api.post(MIGRATIONS + "?db=3", "{" + what + ", 'to': 'node-1'}");
            assertThat(accepted.status()).as(accepted.text()).isEqualTo(202);
            ids.addFirst(accepted.json().get("id").asLong());
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> api.get(MIGRATIONS + "/" + ids.getFirst())
                            .ok()
                            .get("state")
                            .asText()
                            .equals("done"));
        }

        assertThat(api.all(MIGRATIONS + "?limit=2", "migrations"))
                .map(move -> move.get("id").asLong())
                .isEqualTo(ids);
        api.get(MIGRATIONS + "?active=true").is("{'migrations': [], 'next': null}");
        api.delete(MIGRATIONS + "/" + ids.getFirst()).isProblem(409, "state-conflict", "id");
    }

    @Test
    void settingsChangeOneAtATime() {
        assertThat(api.patch("/v1/cluster/settings", "{'rebalance': false, 'maxTransfers': 3}")
                        .ok()
                        .get("maxTransfers")
                        .asInt())
                .isEqualTo(3);
        api.patch("/v1/cluster/settings", "{'transferBytesPerSecond': 1e6}").ok();
        api.get("/v1/cluster/settings")
                .is(
                        "{'rebalance': false, 'maxTransfers': 3, 'transferBytesPerSecond': 1000000, 'rebalancePaused': null}");
        api.delete("/v1/cluster/nodes/node-1/drain").is("{'node': 'node-1', 'draining': false}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            POST   | migrations          | {'set': 'nothing', 'to': 'node-1'}      | 404 | not-found      | set
            POST   | migrations          | {'slot': 1, 'to': 'nobody'}             | 404 | not-found      | to
            POST   | migrations          | {'slot': 1024, 'to': 'node-1'}          | 400 | over-limit     | slot
            POST   | migrations          | {'slot': 1, 'set': 'a', 'to': 'node-1'} | 400 | invalid        | set
            POST   | migrations          | {'to': 'node-1'}                        | 400 | invalid        | set
            POST   | migrations          | {'slot': 1}                             | 400 | invalid        | to
            GET    | migrations?active=1 | ``                                      | 400 | invalid        | active
            GET    | migrations/x        | ``                                      | 404 | not-found      | id
            DELETE | migrations/99999    | ``                                      | 404 | not-found      | id
            DELETE | nodes/nobody        | ``                                      | 404 | not-found      | node
            DELETE | nodes/node-1        | ``                                      | 409 | state-conflict | node
            POST   | nodes/nobody/drain  | ``                                      | 404 | not-found      | node
            POST   | nodes/node-1/drain  | ``                                      | 409 | state-conflict | node
            PATCH  | settings            | {'maxTransfers': 0}                     | 400 | invalid        | maxTransfers
            PATCH  | settings            | {'transferBytesPerSecond': 1}           | 400 | invalid        | transferBytesPerSecond
            """)
    void badRequestIsRefusedByField(String method, String path, String body, int status, String code, String field) {
        api.send(method, "/v1/cluster/" + path, body).isProblem(status, code, field);
    }
}
