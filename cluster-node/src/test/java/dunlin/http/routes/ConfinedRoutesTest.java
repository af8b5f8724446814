package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.http.message.RequestTarget;
import dunlin.http.message.Route;
import dunlin.security.KeyedNode;
import dunlin.security.Worlds;
import dunlin.service.Limits;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs every route with confined keys. A new route fails here until it has a case. */
class ConfinedRoutesTest {
    /** For the key with a condition. Each request must get this status, and the same reply in both {@link Worlds}. */
    private static final String ALIKE = """
            200 GET /v1/access
            200 GET /openapi.json
            200 GET /v1/sets
            200 GET /v1/sets/t-docs
            200 GET /v1/aliases
            200 GET /v1/aliases/t-live
            200 GET /v1/jobs
            404 GET /v1/jobs/1
            404 DELETE /v1/jobs/1
            200 POST /v1/sets/t-docs/search {'vector': [1, 0], 'withAttributes': true}
            200 POST /v1/sets/t-live/search {'element': 'a', 'count': 2, 'exact': true, 'consistency': 'replica'}
            200 POST /v1/sets/t-docs/search {'vector': [1, 0], 'groupBy': 'tenant', 'offset': 0}
            200 POST /v1/sets/t-docs/search {'vector': [1, 0], 'where': {'not': {'field': 'tenant', 'eq': 't'}}}
            200 POST /v1/sets/t-docs/search {'text': 'secret'}
            200 POST /v1/sets/t-docs/search {'text': 'red secret', 'vector': [1, 0]}
            404 POST /v1/sets/t-docs/search {'element': 'secret'}
            404 POST /v1/sets/t-docs/search {'like': ['a'], 'unlike': ['secret']}
            200 POST /v1/search {'sets': ['t-live'], 'vector': [1, 0]}
            404 POST /v1/search {'sets': ['t-docs'], 'element': 'secret'}
            403 POST /v1/search {'sets': ['t-docs', 'secret-set'], 'vector': [1, 0]}
            200 POST /v1/sets/t-docs/count {}
            200 POST /v1/sets/t-docs/get {'limit': 3}
            200 POST /v1/sets/t-docs/get {'ids': ['secret', 'a']}
            200 POST /v1/sets/t-docs/facets {'field': 'tenant'}
            200 GET /v1/sets/t-docs/elements
            404 GET /v1/sets/t-docs/elements/secret
            200 GET /v1/sets/t-docs/sample
            200 GET /v1/node
            200 GET /v1/sets/t-docs/elements/a/links
            404 GET /v1/sets/t-docs/elements/secret/links
            404 PATCH /v1/sets/t-docs/elements/secret {'attributes': {'tenant': 't'}}
            409 PATCH /v1/sets/t-docs/elements/secret {'ttlSeconds': 1, 'ifVersion': 1}
            403 PATCH /v1/sets/t-docs/elements/a {'attributes': {'tenant': 'u'}}
            403 PATCH /v1/sets/t-docs/elements/a {'attributes': null}
            404 DELETE /v1/sets/t-docs/elements/secret
            403 PUT /v1/sets/t-docs/elements/d {'vector': [1, 1]}
            403 PUT /v1/sets/t-live/elements/d {'vector': [1, 1], 'attributes': {'tenant': 'u'}}
            409 PUT /v1/sets/t-docs/elements/secret {'vector': [1, 1], 'attributes': {'tenant': 't'}, 'ifVersion': 7}
            200 PUT /v1/sets/t-docs/elements/a {'vector': [2, 1]}
            403 POST /v1/sets/t-docs/elements {'elements': [{'id': 'd', 'vector': [1, 1], 'attributes': {'tenant': 't'}}, \
            {'id': 'e', 'vector': [1, 1], 'attributes': {'tenant': 'u'}}]}
            200 POST /v1/sets/t-docs/update {'ids': ['secret', 'secret-bare', 'b'], 'merge': {'n': 1}}
            200 POST /v1/sets/t-docs/update {'where': {'field': 'body', 'exists': true}, 'merge': {'n': 2}}
            403 POST /v1/sets/t-docs/update {'ids': ['a'], 'merge': {'tenant': null}}
            200 POST /v1/sets/t-docs/delete {'where': {'not': {'ids': []}}, 'dryRun': true}
            200 POST /v1/sets/t-docs/delete {'ids': ['secret', 'c']}
            200 POST /v1/sets/t-docs/elements {'remove': {'where': {'not': {'ids': ['a']}}}, 'elements': \
            [{'id': 'd', 'vector': [1, 1], 'attributes': {'tenant': 't'}}]}
            200 POST /v1/sets/t-docs/delete {'where': {'not': {'ids': ['a']}}}
            200 POST /v1/sets/t-docs/snapshots
            404 GET /v1/snapshots/0/parts/1
            404 DELETE /v1/snapshots/0
            403 PUT /v1/sets/t-docs {'dimensions': 2}
            403 PATCH /v1/sets/t-docs {'ttlSeconds': 1}
            403 DELETE /v1/sets/t-docs
            403 POST /v1/sets/t-docs/rename {'to': 't-mine'}
            403 POST /v1/sets/t-docs/copy {'to': 't-mine'}
            403 POST /v1/sets/t-docs/rebuild {}
            403 PUT /v1/aliases/t-live {'set': 't-docs'}
            403 DELETE /v1/aliases/t-live
            400 POST /v1/sets/t-docs/restores
            400 POST /v1/sets/t-docs/restores/5/parts
            403 POST /v1/sets/t-docs/restores/5/commit {'size': 0, 'digest': '0000000000000000', 'replace': true}
            403 DELETE /v1/sets/t-docs/restores/5
            """;

    /** For either key, in the crowded world. Each must be refused with 403. */
    private static final String FORBIDDEN = """
            GET /v1/sets/secret-set
            GET /v1/sets/secret-alias
            GET /v1/sets/t-link
            GET /v1/sets/t-link/elements
            PUT /v1/sets/t-link/elements/a {'vector': [5, 5]}
            DELETE /v1/sets/t-link
            PATCH /v1/sets/t-link {'ttlSeconds': 1}
            POST /v1/search {'sets': ['t-link'], 'vector': [1, 0]}
            POST /v1/sets/t-link/snapshots
            POST /v1/sets/secret-set/snapshots
            POST /v1/sets/t-link/restores/5/commit {'size': 0, 'digest': '0000000000000000', 'replace': true}
            POST /v1/sets/t-link/rebuild {}
            POST /v1/sets/t-link/copy {'to': 't-mine'}
            POST /v1/sets/secret-set/copy {'to': 't-mine'}
            POST /v1/sets/t-docs/copy {'to': 'other'}
            POST /v1/sets/t-docs/copy {'to': 't-link', 'replace': true}
            POST /v1/sets/t-link/rename {'to': 't-mine'}
            POST /v1/sets/secret-set/rename {'to': 't-mine'}
            POST /v1/sets/t-docs/rename {'to': 'other'}
            POST /v1/sets/t-docs/rename {'to': 't-link', 'replace': true}
            PUT /v1/aliases/t-mine {'set': 'secret-set'}
            PUT /v1/aliases/t-mine {'set': 't-link'}
            PUT /v1/aliases/t-link {'set': 't-docs'}
            PUT /v1/aliases/other {'set': 't-docs'}
            GET /v1/aliases/t-link
            DELETE /v1/aliases/t-link
            DELETE /v1/aliases/secret-alias
            POST /v1/keys {'name': 'wider', 'access': 'read'}
            GET /v1/keys
            PUT /v1/keys/0 {}
            DELETE /v1/keys/0
            GET /v1/cluster
            GET /v1/cluster/members
            GET /v1/cluster/stats
            GET /v1/cluster/settings
            PATCH /v1/cluster/settings {}
            DELETE /v1/cluster/nodes/n
            POST /v1/cluster/nodes/n/drain
            DELETE /v1/cluster/nodes/n/drain
            POST /v1/cluster/migrations {}
            GET /v1/cluster/migrations
            GET /v1/cluster/migrations/1
            DELETE /v1/cluster/migrations/1
            """;

    /** What differs between any two sets or snapshots. */
    private static final String VARYING =
            "\"(createdAt|updatedAt)\":\"[^\"]*\"|\"id\":\"[0-9a-f]{32}\"|\"digest\":\"(?!0{16})\\w+\"";

    private final Router router =
            new Router(null, null, null, new WatchRoutes(null, null), Limits.DEFAULT, new ThisNode("", 0, ""));
    private final Api api = new Api(KeyedNode.get().httpPort());

    @Test
    void everyRouteHasACase() {
        Stream<String> requests = Stream.concat(ALIKE.lines().map(line -> line.substring(4)), FORBIDDEN.lines());

        assertThat(requests.map(this::routeOf).distinct()).containsExactlyInAnyOrderElementsOf(router.routes());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void otherElementsDoNotExistForAKeyWithACondition(int partitions) {
        Worlds worlds = new Worlds(partitions);

        for (String line : ALIKE.lines().toList()) {
            Answer alone = send(line.substring(4), Worlds.ALONE, worlds.elementKey);
            Answer crowded = send(line.substring(4), Worlds.CROWDED, worlds.elementKey);

            assertThat(crowded.status()).as("%s: %s", line, crowded.text()).hasToString(line.substring(0, 3));
            assertThat(crowded.text().replaceAll(VARYING, ""))
                    .as(line)
                    .isEqualTo(alone.text().replaceAll(VARYING, ""));
        }
        worlds.assertOthersAreUntouched();
    }

    @Test
    void aliasesRenamesAndCopiesAreNoWayRoundEitherKey() {
        Worlds worlds = new Worlds(1);

        for (String request : FORBIDDEN.lines().toList()) {
            for (String key : List.of(worlds.setKey, worlds.elementKey)) {
                Answer answer = send(request, Worlds.CROWDED, key);
                assertThat(answer.status()).as("%s: %s", request, answer.text()).isEqualTo(403);
                assertThat(answer.text()).doesNotContain(Worlds.SECRET);
            }
        }
        worlds.assertOthersAreUntouched();
    }

    @Test
    void takenIdIsAllThatShowsOfAnotherElement() {
        Worlds worlds = new Worlds(1);
        String body = " {'vector': [1, 1], 'attributes': {'tenant': 't'}}";

        assertThat(send("PUT /v1/sets/t-docs/elements/secret" + body, Worlds.CROWDED, worlds.elementKey)
                        .isProblem(403, "forbidden", "id"))
                .contains("taken");
        assertThat(send("POST /v1/sets/t-docs/snapshots", Worlds.CROWDED, worlds.elementKey)
                        .ok()
                        .get("size")
                        .asInt())
                .isEqualTo(3);
        worlds.assertOthersAreUntouched();
    }

    @Test
    void keyForSomeSetsManagesThoseAndSeesOnlyTheirJobs() {
        Worlds worlds = new Worlds(1);
        String foreign = "/v1/jobs/"
                + KeyedNode.asAdmin("POST", "/v1/sets/secret-set/copy?db=" + Worlds.CROWDED, "{'to': 't-gift'}")
                        .json()
                        .get("id");

        String own = "/v1/jobs/"
                + send("POST /v1/sets/t-live/copy {'to': 't-copy'}", Worlds.CROWDED, worlds.setKey)
                        .json()
                        .get("id");
        await().until(() ->
                send("GET " + own, 0, worlds.setKey).ok().get("state").asText().equals("done"));

        send("POST /v1/sets/t-copy/rename {'to': 't-renamed'}", Worlds.CROWDED, worlds.setKey)
                .ok();
        send("GET " + foreign, 0, worlds.setKey).isProblem(404, "not-found", "id");
        send("GET " + own, 0, worlds.elementKey).isProblem(404, "not-found", "id");
        assertThat(send("GET /v1/jobs", 0, worlds.setKey).text())
                .contains("t-copy")
                .doesNotContain(Worlds.SECRET);
    }

    private Route routeOf(String request) {
        String[] words = request.split(" ", 3);
        return router.find(words[0], RequestTarget.parse(words[1])).orElseThrow();
    }

    private Answer send(String request, int db, String key) {
        String[] words = request.split(" ", 3);
        String target = words[1] + (routeOf(request).parameters().contains("db") ? "?db=" + db : "");
        return api.send(words[0], target, words.length > 2 ? words[2] : "", "Authorization", "Bearer " + key);
    }
}
