package dunlin.security;

import static dunlin.security.KeyedNode.WRITE_KEY;
import static dunlin.security.KeyedNode.asAdmin;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.http.Api;
import dunlin.node.NodeProcess;
import dunlin.resp.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoredKeysTest {
    private static final String NO_KEY = "-NOAUTH Authentication required.";

    @Test
    void keyStartsAndEndsOnEveryNodeAndOnOpenConnections(@TempDir Path folder) throws IOException {
        String database = "--jdbc-url=jdbc:sqlite:" + folder.resolve("shared.db");
        try (NodeProcess first = NodeProcess.start(folder.resolve("1"), KeyedNode.VARIABLES, database);
                NodeProcess second = NodeProcess.start(
                        folder.resolve("2"), KeyedNode.VARIABLES, database, "--join=127.0.0.1:" + first.clusterPort());
                Wire old = new Wire(second.respPort());
                Wire rotated = new Wire(second.respPort())) {
            Api api = new Api(first.httpPort());
            String[] admin = {"Authorization", "Bearer " + WRITE_KEY};
            String order = "{'name': 'shop', 'access': 'write', 'where': {'field': 'shop', 'eq': 1}}";
            JsonNode key = api.send("POST", "/v1/keys", order, admin).ok();
            JsonNode next = api.send("POST", "/v1/keys", order, admin).ok();
            assertThat(old.call("AUTH " + key.get("key").asText())).isEqualTo("+OK");
            assertThat(rotated.call("AUTH shop " + next.get("key").asText())).isEqualTo("+OK");

            // Some of these sets are on the other node, which must be told of the condition.
            for (int set = 0; set < 8; set++) {
                api.send("PUT", "/v1/sets/s" + set + "/elements/other", "{'vector': [1]}", admin)
                        .ok();
                assertThat(old.callAll("VREM s" + set + " other", "VCARD s" + set))
                        .containsOnly(":0");
            }
            assertThat(old.callAll("MULTI", "VADD s0 VALUES 1 1 late")).containsExactly("+OK", "+QUEUED");
            api.send("DELETE", "/v1/keys/" + key.get("id").asText(), "", admin).ok();
            assertThat(old.call("EXEC")).isEqualTo(NO_KEY);

            assertThat(old.call("VCARD s0")).isEqualTo(NO_KEY);
            assertThat(rotated.call("VCARD s0")).isEqualTo(":0");
            assertThat(old.callAll("AUTH " + next.get("key").asText(), "VCARD s0"))
                    .containsExactly("+OK", ":0");
            assertThat(first.log())
                    .contains(
                            "Key 'DUNLIN_API_KEY' has added the key 'shop'",
                            "Key 'DUNLIN_API_KEY' has deleted the key 'shop'")
                    .doesNotContain(key.get("key").asText());
        }
    }

    @Test
    void keyEndsAtItsExpiry() throws IOException {
        String key = KeyedNode.newKey(
                "'access': 'read', 'expiresAt': '" + Instant.now().plusSeconds(2) + "'");
        try (Wire wire = new Wire(KeyedNode.get().respPort())) {
            assertThat(wire.call("AUTH " + key)).isEqualTo("+OK");

            await().until(() -> wire.call("PING").equals(NO_KEY));
            assertThat(wire.call("AUTH " + key)).startsWith("-WRONGPASS");
        }
    }

    @Test
    void keyComesBackFromItsHashAndIsNeverShownAgain() {
        JsonNode made = asAdmin("POST", "/v1/keys", "{'name': 'saved', 'access': 'read', 'sets': ['a*']}")
                .ok();
        String secret = made.get("key").asText();
        String path = "/v1/keys/" + made.get("id").asText();
        String hash = KeyHash.of(secret.getBytes(UTF_8)).hex();
        String saved = "{'name': 'saved', 'access': 'read', 'sets': ['a*'], 'hash': '" + hash + "'}";

        assertThat(asAdmin("GET", "/v1/keys", "").text()).contains("saved").doesNotContain(secret, hash);
        assertThat(asAdmin("GET", "/v1/keys?hashes=true", "").text())
                .contains(hash)
                .doesNotContain(secret);
        asAdmin("PUT", path, saved).isProblem(409, "state-conflict", "id");
        asAdmin("DELETE", path, "").ok();
        asAdmin("DELETE", path, "").isProblem(404, "not-found", "id");
        asAdmin("PUT", path, saved).ok();

        assertThat(new Api(KeyedNode.get().httpPort())
                        .send("GET", "/v1/access", "", "Authorization", "Bearer " + secret)
                        .ok()
                        .get("confinedToSets")
                        .asBoolean())
                .isTrue();
    }

    @Test
    void destructiveActionsAreLoggedWithTheNameOfTheKey() throws IOException {
        String key = asAdmin("POST", "/v1/keys", "{'name': 'nightly job', 'access': 'write'}")
                .ok()
                .get("key")
                .asText();
        asAdmin("PUT", "/v1/sets/real?db=13", "{'dimensions': 1}").ok();
        asAdmin("PUT", "/v1/aliases/nick?db=13", "{'set': 'real'}").ok();
        try (Wire wire = new Wire(KeyedNode.get().respPort())) {
            wire.callAll("AUTH " + key, "SELECT 13", "DEL nick");
            await().until(() ->
                    KeyedNode.get().log().contains("has deleted 'real' in db 13, through the alias 'nick' in db 13"));
            wire.callAll(
                    "AUTH " + key,
                    "SELECT 13",
                    "VADD a\nb VALUES 1 1 x",
                    "RENAME a\nb c",
                    "DEL c",
                    "DEL absent",
                    "FLUSHDB");
        }

        await().untilAsserted(() -> assertThat(KeyedNode.get().log())
                .contains(
                        "Key 'nightly job' has renamed 'a%0Ab' in db 13 to 'c' in db 13",
                        "Key 'nightly job' has deleted 'c' in db 13", "Key 'nightly job' has flushed db 13")
                .doesNotContain("'absent'"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            name        | {'access': 'read'}
            name        | {'name': 'a\\nb', 'access': 'read'}
            name        | {'name': 'DUNLIN_API_KEY', 'access': 'read'}
            access      | {'name': 'a', 'access': 'all'}
            sets        | {'name': 'a', 'access': 'read', 'sets': []}
            sets        | {'name': 'a', 'access': 'admin', 'sets': ['a']}
            where.equal | {'name': 'a', 'access': 'read', 'where': {'field': 'a', 'equal': 1}}
            expiresAt   | {'name': 'a', 'access': 'read', 'expiresAt': '2001-01-01T00:00:00Z'}
            """)
    void badOrderNamesItsField(String field, String order) {
        asAdmin("POST", "/v1/keys", order).isProblem(400, "invalid", field);
    }

    @Test
    void nodeWithoutKeysStoresNone() {
        assertThat(Api.shared()
                        .post("/v1/keys", "{'name': 'a', 'access': 'read'}")
                        .isProblem(409, "state-conflict", ""))
                .contains(Keys.API_KEY);
    }
}
