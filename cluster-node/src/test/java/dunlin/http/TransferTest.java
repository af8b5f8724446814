package dunlin.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.node.Commands;
import dunlin.node.NodeProcess;
import dunlin.security.KeyedNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code import} and {@code export} against a running node. */
class TransferTest {
    private static final List<String> ODD_TEXTS = List.of(
            "",
            " ",
            "a b",
            "a,b;c\td",
            "\"",
            "line\r\nbreak",
            "=1+1",
            "'quoted",
            "-1",
            "007",
            "1.0",
            "base64:QQ==",
            "# no comment",
            "\uFEFFmark",
            "nul\0",
            "é🐦",
            "id",
            "{\"a\": [1, 2]}",
            " {} ",
            "{broken",
            "null");

    private final Api api = Api.shared();
    private final Commands dunlin = new Commands("http://127.0.0.1:" + api.port(), Map.of());
    private final String key = Api.newKey();
    private final String copy = Api.newKey();

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {"jsonl", "json", "csv", "tsv", "npy", "fvecs", "txt", "vec", "jsonl.gz", "csv.gz", "npy.gz"})
    void exportThenImportGivesTheSameSet(String extension) {
        fillOddly();
        String file = folder.resolve("set." + extension).toString();
        dunlin.run("export", key, file);
        dunlin.run("import", copy, file);
        assertThat(content(copy)).hasSize(ODD_TEXTS.size() + 1).isEqualTo(content(key));
        assertThat(settings(copy)).isEqualTo(settings(key));
    }

    @ParameterizedTest
    @ValueSource(strings = {"jsonl", "csv", "npy", "bvecs", "vec"})
    void setOfBytesComesBackEvenWhenEmpty(String extension) {
        api.put("/v1/sets/" + key, "{'dimensions':2,'quantization':'xpreq8','index':'flat'}")
                .ok();
        String file = folder.resolve("set." + extension).toString();
        dunlin.run("export", key, file);
        dunlin.run("import", copy, file);
        assertThat(settings(copy)).isEqualTo(settings(key));

        api.put("/v1/sets/" + key + "/elements/a", "{'vector':[0,255]}").ok();
        assertThatThrownBy(() -> dunlin.run("export", key, file)).hasMessageContaining("--overwrite");
        dunlin.run("export", key, file, "--overwrite");
        dunlin.run("import", copy, file);
        assertThat(content(copy)).hasSize(1).isEqualTo(content(key));
    }

    @ParameterizedTest
    @ValueSource(strings = {"jsonl", "csv", "npy"})
    void partitionsAndTheExpiryOfElementsComeBack(String extension) {
        api.put("/v1/sets/" + key, "{'dimensions':1,'partitions':3}").ok();
        api.post(
                        "/v1/sets/" + key + "/elements",
                        "{'elements':[{'id':'a','vector':[1]},{'id':'b','vector':[2],'expiresAt':'2101-02-03T04:05:06.007Z'}]}")
                .ok();
        String file = folder.resolve("set." + extension).toString();
        dunlin.run("export", key, file);
        dunlin.run("import", copy, file);
        assertThat(api.get("/v1/sets/" + copy).ok().get("partitions")).hasSize(3);
        assertThat(api.get("/v1/sets/" + copy + "/elements").ok().findValuesAsText("expiresAt"))
                .containsExactly("null", "2101-02-03T04:05:06.007Z");
        assertThat(content(copy)).isEqualTo(content(key));
    }

    @Test
    void importThatStoppedCanBeRunAgain() throws IOException {
        Path file = folder.resolve("rows.csv");
        String rows = IntStream.range(0, 9000).mapToObj(row -> row + ".5,0.5\n").collect(Collectors.joining());
        Files.writeString(file, rows + "1.5,oops\n");
        assertThatThrownBy(() -> dunlin.run("import", key, file.toString(), "--index=flat"))
                .hasMessageContainingAll("line 9001", "oops", "the first 7,936 rows");
        Files.writeString(file, rows + "1.5,2.5\n");
        assertThat(dunlin.run("import", key, file.toString())).contains("9,001 rows", "1,065 new, 7,936 replaced");
        assertThat(api.get("/v1/sets/" + key + "/elements/9000").ok().get("vector"))
                .hasToString("[1.5,2.5]");

        Path exported = folder.resolve("all.jsonl");
        dunlin.run("export", key, exported.toString());
        assertThat(Files.readAllLines(exported)).hasSize(9001).doesNotHaveDuplicates();
    }

    @Test
    void rowThatTheNodeRefusesIsNamedByItsLine() throws IOException {
        Path file = Files.writeString(folder.resolve("rows.csv"), "id,v0,v1\na,1,2\n\nb,1,256\n");
        assertThatThrownBy(() -> dunlin.run("import", key, file.toString(), "--quantization=xpreq8"))
                .hasMessageContainingAll("rows.csv, line 4", "255");
    }

    @Test
    void fileThatDoesNotFitChangesNothing() throws IOException {
        Path file = Files.writeString(folder.resolve("rows.csv"), "id,v0,v1\na,1,2\nb,1,x\n");
        assertThatThrownBy(() -> dunlin.run("import", key, file.toString())).hasMessageContaining("line 3");
        assertThat(api.get("/v1/sets/" + key).status()).isEqualTo(404);
        fillOddly();
        assertThatThrownBy(() -> dunlin.run("import", key, file.toString()))
                .hasMessageContainingAll("line 2", "2 dimensions, but the set has 3");
        assertThatThrownBy(() ->
                        dunlin.run("export", copy, folder.resolve("none.csv").toString()))
                .hasMessageContaining("there is no set");
        assertThat(folder.resolve("none.csv")).doesNotExist();
    }

    @Test
    void setIsCopiedOverResp() {
        fillOddly();
        String source = "redis://127.0.0.1:" + NodeProcess.shared().respPort();
        dunlin.run("import", copy, source, "--source-key", key);
        assertThat(content(copy)).isEqualTo(content(key));
        assertThat(settings(copy).get("metric")).isEqualTo(settings(key).get("metric"));
        assertThatThrownBy(() -> dunlin.run("import", Api.newKey(), source)).hasMessageContaining("no such key");
    }

    @Test
    void aRefusedSettingIsNamed() throws IOException {
        String file = Files.writeString(folder.resolve("rows.txt"), "a 1 2\n").toString();
        assertThatThrownBy(() -> dunlin.run("import", key, file, "--partitions", "0"))
                .hasMessageContaining("partitions must be a whole number from 1 to 64");
        assertThatThrownBy(() -> dunlin.run("import", key, file, "--metric", "near"))
                .hasMessageContaining("metric must be one of");
    }

    @Test
    void keysAreShownToBothEnds() throws IOException {
        NodeProcess keyed = KeyedNode.get();
        String url = "http://127.0.0.1:" + keyed.httpPort();
        String file = Files.writeString(folder.resolve("rows.txt"), "a 1 2\n").toString();
        var reader = new Commands(url, Map.of("DUNLIN_READ_KEY", KeyedNode.READ_KEY));
        assertThatThrownBy(() -> reader.run("import", key, file)).hasMessageContaining("key");
        new Commands(url, KeyedNode.VARIABLES).run("import", key, file);
        assertThat(reader.run("export", key, folder.resolve("out.csv").toString()))
                .contains("Exported 1 element");

        String source = "127.0.0.1:" + keyed.respPort();
        assertThatThrownBy(() -> dunlin.run("import", key, "redis://" + source))
                .hasMessageContaining("DUNLIN_SOURCE_PASSWORD");
        assertThat(dunlin.run("import", key, "redis://:" + KeyedNode.READ_KEY + "@" + source))
                .contains("Imported 1 row")
                .doesNotContain(KeyedNode.READ_KEY);
    }

    /** Each odd text is an id, and the attributes of another element. The components are floats of any bits. */
    private void fillOddly() {
        var random = new Random(7);
        api.put("/v1/sets/" + key, "{'dimensions':3,'metric':'l2','quantization':'noquant','m':8,'ef':50}")
                .ok();
        String items = IntStream.range(0, ODD_TEXTS.size())
                .mapToObj(at -> "{'id':{'base64':'%s'},'attributesBase64':'%s','vector':[%s,%s,-0.0]}"
                        .formatted(
                                base64(ODD_TEXTS.get(at)),
                                base64(ODD_TEXTS.reversed().get(at)),
                                Float.intBitsToFloat(random.nextInt(0x5000_0000)),
                                -random.nextFloat()))
                .collect(Collectors.joining(","));
        api.post(
                        "/v1/sets/" + key + "/elements",
                        "{'elements':[" + items
                                + ",{'id':{'base64':'/wA='},'attributesBase64':'/w==','vector':[1,2,3]}]}")
                .ok();
    }

    private List<String> content(String set) {
        return api.all("/v1/sets/" + set + "/elements", "elements").stream()
                .map(element -> ((ObjectNode) element)
                        .remove(List.of("version", "createdAt", "updatedAt"))
                        .toString())
                .toList();
    }

    private JsonNode settings(String set) {
        return ((ObjectNode) api.get("/v1/sets/" + set).ok())
                .retain("dimensions", "metric", "quantization", "index", "m", "ef", "wantedReplicas", "size");
    }

    private static String base64(String text) {
        return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    }
}
