package dunlin.http.routes;

import static dunlin.security.KeyedNode.READ_KEY;
import static dunlin.security.KeyedNode.WRITE_KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.http.RawConnection;
import dunlin.http.message.Route;
import dunlin.security.KeyedNode;
import dunlin.service.Limits;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each route needs is stated here a second time, so that a new route fails until somebody has decided. */
class AuthorizationTest {
    private static final List<String> OPEN = List.of("GET /openapi.json");

    private static final List<String> READS = List.of(
            "GET /v1/access",
            "GET /v1/node",
            "GET /v1/sets/{set}/sample",
            "GET /v1/sets",
            "GET /v1/sets/{set}",
            "POST /v1/sets/{set}/search",
            "POST /v1/search",
            "POST /v1/sets/{set}/count",
            "POST /v1/sets/{set}/get",
            "POST /v1/sets/{set}/facets",
            "GET /v1/sets/{set}/elements",
            "GET /v1/sets/{set}/elements/{id}",
            "GET /v1/sets/{set}/elements/{id}/links",
            "POST /v1/sets/{set}/snapshots",
            "GET /v1/snapshots/{snapshot}/parts/{part}",
            "DELETE /v1/snapshots/{snapshot}",
            "GET /v1/aliases",
            "GET /v1/aliases/{alias}",
            "GET /v1/jobs",
            "GET /v1/jobs/{job}",
            "GET /v1/cluster",
            "GET /v1/cluster/members",
            "GET /v1/cluster/stats",
            "GET /v1/cluster/settings",
            "GET /v1/cluster/migrations",
            "GET /v1/cluster/migrations/{migration}");

    private static final List<String> WRITES = List.of(
            "PUT /v1/sets/{set}",
            "DELETE /v1/sets/{set}",
            "POST /v1/sets/{set}/elements",
            "POST /v1/sets/{set}/delete",
            "POST /v1/sets/{set}/update",
            "PUT /v1/sets/{set}/elements/{id}",
            "PATCH /v1/sets/{set}/elements/{id}",
            "DELETE /v1/sets/{set}/elements/{id}",
            "POST /v1/sets/{set}/restores",
            "POST /v1/sets/{set}/restores/{restore}/parts",
            "POST /v1/sets/{set}/restores/{restore}/commit",
            "DELETE /v1/sets/{set}/restores/{restore}",
            "PATCH /v1/sets/{set}",
            "POST /v1/sets/{set}/rename",
            "POST /v1/sets/{set}/copy",
            "POST /v1/sets/{set}/rebuild",
            "PUT /v1/aliases/{alias}",
            "DELETE /v1/aliases/{alias}",
            "DELETE /v1/jobs/{job}");
    private static final List<String> ADMINS = List.of(
            "POST /v1/keys",
            "GET /v1/keys",
            "PUT /v1/keys/{key}",
            "DELETE /v1/keys/{key}",
            "PATCH /v1/cluster/settings",
            "DELETE /v1/cluster/nodes/{node}",
            "POST /v1/cluster/nodes/{node}/drain",
            "DELETE /v1/cluster/nodes/{node}/drain",
            "POST /v1/cluster/migrations",
            "DELETE /v1/cluster/migrations/{migration}");

    private final Api api = new Api(KeyedNode.get().httpPort());

    @Test
    void everyRouteHasACase() {
        assertThat(new Router(null, null, null, new WatchRoutes(null, null), Limits.DEFAULT, new ThisNode("", 0, ""))
                        .routes())
                .extracting(Route::name)
                .containsExactlyInAnyOrderElementsOf(Stream.of(OPEN, READS, WRITES, ADMINS)
                        .flatMap(List::stream)
                        .toList());
    }

    @Test
    void descriptionNeedsNoKey() throws IOException {
        assertThat(RawConnection.exchange(api, RawConnection.head("GET", "/openapi.json"))
                        .ok()
                        .at("/components/securitySchemes"))
                .hasSize(1);
    }

    @ParameterizedTest
    @FieldSource("READS")
    void readNeedsEitherKey(String route) {
        assertNeedsAKey(route);
        assertThat(call(route, READ_KEY).status()).isIn(200, 400, 404);
        assertThat(call(route, WRITE_KEY).status()).isIn(200, 400, 404);
    }

    @ParameterizedTest
    @FieldSource("WRITES")
    void writeNeedsAKeyThatWrites(String route) {
        assertNeedsAKey(route);
        call(route, READ_KEY).isProblem(403, "forbidden", "Authorization");
        assertThat(call(route, KeyedNode.newKey("'access': 'write'")).status()).isIn(200, 400, 404);
        assertThat(call(route, WRITE_KEY).status()).isIn(200, 400, 404);
    }

    @ParameterizedTest
    @FieldSource("ADMINS")
    void managingKeysOrTheClusterNeedsAnAdminKey(String route) {
        assertNeedsAKey(route);
        call(route, READ_KEY).isProblem(403, "forbidden", "Authorization");
        call(route, KeyedNode.newKey("'access': 'write'")).isProblem(403, "forbidden", "Authorization");
        assertThat(call(route, KeyedNode.newKey("'access': 'admin'")).status()).isIn(200, 400, 404);
        assertThat(call(route, WRITE_KEY).status()).isIn(200, 400, 404);
    }

    @Test
    void refusedWriteChangesNothing() {
        String element = Api.newSet() + "/elements/a";
        api.send("PUT", element, "{'vector':[1,0]}", bearer(WRITE_KEY)).ok();
        api.send("PUT", element, "{'vector':[0,1]}", bearer(READ_KEY)).isProblem(403, "forbidden", "Authorization");
        api.send("DELETE", element, "").isProblem(401, "unauthorized", "Authorization");
        assertThat(api.send("GET", element, "", bearer(READ_KEY))
                        .ok()
                        .at("/vector/0")
                        .asInt())
                .isOne();
    }

    @Test
    void strangerCannotTellWhichPathsExist() {
        api.get("/v1/nothing").isProblem(401, "unauthorized", "Authorization");
        api.post("/v1/cluster", "").isProblem(401, "unauthorized", "Authorization");
        api.send("GET", "/v1/nothing", "", bearer(READ_KEY)).isProblem(404, "no-such-route", "path");
    }

    @Test
    void strangerIsRefusedBeforeItsBodyHasCome() throws IOException {
        String head = RawConnection.head("POST", "/v1/sets/s/elements", "Content-Length: 10000000");
        RawConnection.exchange(api, head + "{").isProblem(401, "unauthorized", "Authorization");
    }

    @Test
    void accessNamesWhatTheKeyAllows() {
        String unconfined = ", 'confinedToSets': false, 'confinedToElements': false}";
        api.send("GET", "/v1/access", "", bearer(READ_KEY))
                .is("{'access': 'read', 'keyed': true, 'admin': false, 'name': 'DUNLIN_READ_KEY'" + unconfined);
        api.send("GET", "/v1/access", "", "Authorization", "bearer  " + WRITE_KEY)
                .is("{'access': 'write', 'keyed': true, 'admin': true, 'name': 'DUNLIN_API_KEY'" + unconfined);
        Api.shared()
                .get("/v1/access")
                .is("{'access': 'write', 'keyed': false, 'admin': true, 'name': null" + unconfined);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                WRITE_KEY,
                "Basic " + WRITE_KEY,
                "Bearer",
                "Bearer " + WRITE_KEY + "x",
                "Bearer write-",
                "Bearer a b"
            })
    void nearMissIsRefusedAndNotLogged(String header) {
        assertThat(api.send("GET", "/v1/sets", "", "Authorization", header)
                        .isProblem(401, "unauthorized", "Authorization"))
                .doesNotContain(WRITE_KEY);
        assertThat(KeyedNode.get().log()).doesNotContain(WRITE_KEY, READ_KEY);
    }

    private void assertNeedsAKey(String route) {
        Answer refusal = api.send(method(route), target(route), "");
        refusal.isProblem(401, "unauthorized", "Authorization");
        assertThat(refusal.headers().get("www-authenticate")).startsWith("Bearer");
        call(route, "wrong").isProblem(401, "unauthorized", "Authorization");
    }

    private Answer call(String route, String key) {
        return api.send(method(route), target(route), "", bearer(key));
    }

    private static String method(String route) {
        return route.substring(0, route.indexOf(' '));
    }

    /** Names nothing that exists. */
    private static String target(String route) {
        return route.substring(route.indexOf(' ') + 1).replaceAll("\\{\\w+}", "404");
    }

    private static String[] bearer(String key) {
        return new String[] {"Authorization", "Bearer " + key};
    }
}
