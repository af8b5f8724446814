package dunlin.node;

import static dunlin.security.KeyedNode.asAdmin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.security.KeyedNode;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command line for changing a live set, for keys, and for what backups keep of both. */
class LiveSetCommandsTest {
    private final Commands admin = as(KeyedNode.WRITE_KEY);

    @Test
    void badDeleteIsUndoneFromTheHistoryOfARebuiltAndRenamedSet() {
        put("cli-a", "x", "y");
        assertThat(admin.run("configure", "cli-a", "--history-seconds=600")).contains("Seconds of history: 600");
        assertThat(admin.run("rebuild", "cli-a", "--partitions=2", "--quantization=bin", "--text=title"))
                .contains("rebuilds cli-a", "Done");
        assertThat(admin.run("alias", "cli-live", "cli-a")).contains("cli-live stands for cli-a");
        admin.run("rename", "cli-a", "cli-b");
        String before = Instant.now().toString();
        asAdmin("DELETE", "/v1/sets/cli-live", "").ok();

        admin.run("copy", "cli-live", "cli-live", "--as-of=" + before);

        JsonNode set = asAdmin("GET", "/v1/sets/cli-b", "").ok();
        assertThat(set.get("size").asInt()).isEqualTo(2);
        assertThat(set.get("quantization").asText()).isEqualTo("bin");
        assertThat(admin.run("alias")).containsPattern("cli-live +cli-b");
        assertThatThrownBy(() -> admin.run("copy", "cli-b", "cli-live")).hasMessageContaining("the name is taken");
        assertThatThrownBy(() -> admin.run("copy", "cli-b", "cli-c", "--as-of=2001-01-01T00:00:00Z"))
                .hasMessageContaining("asOf is before the set's history");
        admin.run("alias", "cli-live", "--delete");
        assertThatThrownBy(() -> admin.run("alias", "cli-live")).hasMessage("there is no such alias");
    }

    @Test
    void keyIsMadeUsedListedAndDeleted() {
        put("cli-own", "x");
        List<String> made = admin.run("key", "create", "tenant one", "--access=write", "--sets=cli-own*")
                .lines()
                .toList();
        Commands tenant = as(made.getLast());

        tenant.run("copy", "cli-own", "cli-own-2");
        assertThatThrownBy(() -> tenant.run("rename", "cli-own", "other"))
                .hasMessage("this key may not use a set of that name");
        assertThatThrownBy(() -> tenant.run("key", "list")).hasMessage("this needs an admin key");
        assertThatThrownBy(() -> admin.run("key", "create", "slip", "--where=null"))
                .hasMessageContaining("--where must be a JSON object");
        admin.run("key", "delete", idOf("tenant one"));

        assertThatThrownBy(() -> tenant.run("alias")).hasMessageContaining("does not know this key");
    }

    @Test
    void backupHasAliasesAndKeysAndRestoresUnderAnotherName(@TempDir Path folder) {
        put("cli-saved", "x", "y");
        admin.run("configure", "cli-saved", "--history-seconds=60");
        admin.run("alias", "cli-front", "cli-saved");
        String where = "--where={\"not\": {\"ids\": [\"y\", \"é\"]}}";
        Commands tenant = as(admin.run("key", "create", "saved tenant", "--sets=cli-saved", where)
                .lines()
                .toList()
                .getLast());
        String whole = folder.resolve("whole").toString();
        admin.run("backup", whole);
        admin.run("alias", "cli-front", "--delete");
        admin.run("key", "delete", idOf("saved tenant"));
        put("cli-saved", "z");

        admin.run("restore", whole, "cli-front", "--as=cli-earlier");
        assertThat(asAdmin("GET", "/v1/sets/cli-earlier/elements", "").ids()).containsExactly("x", "y");
        assertThat(asAdmin("GET", "/v1/sets/cli-earlier", "")
                        .ok()
                        .get("historySeconds")
                        .asInt())
                .isEqualTo(60);
        assertThat(asAdmin("GET", "/v1/sets/cli-saved/elements", "").ids()).hasSize(3);

        assertThat(admin.run("restore", whole, "cli-saved", "--replace-sets", "--with-keys"))
                .contains("Restored 1 alias");
        assertThat(asAdmin("GET", "/v1/sets/cli-front/elements", "").ids()).containsExactly("x", "y");
        assertThatThrownBy(() -> tenant.run("backup", folder.resolve("own").toString()))
                .hasMessageContaining("this key sees only some elements");
    }

    private String idOf(String name) {
        return admin.run("key", "list")
                .lines()
                .filter(line -> line.contains(name))
                .findFirst()
                .orElseThrow()
                .split(" ", 2)[0];
    }

    private static void put(String set, String... ids) {
        for (String id : ids) {
            asAdmin("PUT", "/v1/sets/" + set + "/elements/" + id, "{'vector': [1, 2]}")
                    .ok();
        }
    }

    private static Commands as(String key) {
        return new Commands("http://127.0.0.1:" + KeyedNode.get().httpPort(), Map.of("DUNLIN_API_KEY", key));
    }
}
