package dunlin.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.node.NodeProcess;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** What one API writes, the other reads. */
class BothApisTest {
    private final Api api = Api.shared();
    private final Jedis jedis = new Jedis("127.0.0.1", NodeProcess.shared().respPort());
    private final String key = Api.newKey();
    private final String set = "/v1/sets/" + key;

    @AfterEach
    void disconnect() {
        jedis.close();
    }

    @Test
    void attributesReachRespByteForByte() {
        String attributes = "{ \"z\": 1.50, \"a\": [12345678901234567890123, \"é😀\\u00e9}\"],\n\"o\": {} }";

        api.put(set + "/elements/a?db=3", "{'attributes':  " + attributes + " , 'vector': [0.5, -2]}")
                .ok();

        assertThat(jedis.exists(key)).isFalse();
        jedis.select(3);
        assertThat(jedis.vemb(key, "a")).containsExactly(0.5, -2.0);
        assertThat(jedis.vgetattr(key, "a")).isEqualTo(attributes);
        assertThat(api.get(set + "/elements/a?db=3").text()).contains(attributes);
    }

    @Test
    void respWritesCountAsVersions() {
        jedis.vadd(key, new float[] {1, 2}, "a");
        jedis.vsetattr(key, "a", "{\"n\":1}");

        assertThat(api.get(set + "/elements/a").text())
                .contains(Api.json("'vector':[1.0,2.0],'attributes':{'n':1},'version':2"));
        jedis.del(key);
        api.get(set).isProblem(404, "not-found", "set");
    }

    @Test
    void searchesAgree() {
        Random random = new Random(3);
        for (int i = 0; i < 40; i++) {
            jedis.vadd(key, new float[] {random.nextFloat(), random.nextFloat(), random.nextFloat()}, "e" + i);
        }

        assertThat(api.post(set + "/search", "{'vector': [1, 2, 3]}").ids())
                .hasSize(10)
                .isEqualTo(jedis.vsim(key, new float[] {1, 2, 3}));
    }

    @Test
    void setFromVaddGoesWithItsLastElement() {
        jedis.vadd(key, new float[] {1}, "a");
        assertThat(api.get(set).ok().get("keptWhenEmpty").asBoolean()).isFalse();

        api.delete(set + "/elements/a").ok();

        assertThat(jedis.exists(key)).isFalse();
    }

    @Test
    void setFromPutOutlivesItsLastElement() {
        api.put(set, "{'dimensions': 1}").ok();
        jedis.vadd(key, new float[] {1}, "a");

        jedis.vrem(key, "a");

        assertThat(jedis.exists(key)).isTrue();
        assertThat(api.get(set).ok().get("size").asInt()).isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "2e",
                "2e2e",
                "612f62",
                "2b2025",
                "3f2326",
                "0d0a00",
                "225c",
                "f09f9880",
                "ff00",
                "c080",
                "eda080"
            })
    void anyBytesAreAKeyAndAName(String hex) {
        byte[] name = HexFormat.of().parseHex(hex);
        String encoded = hex.replaceAll("..", "%$0");
        String path = "/v1/sets/" + encoded;
        jedis.select(6);
        jedis.vadd(name, new float[] {1}, name);

        JsonNode id = api.get(path + "/elements/" + encoded + "?db=6").ok().get("id");

        assertThat(bytesOf(id)).isEqualTo(name);
        assertThat(api.all("/v1/sets?db=6", "sets"))
                .map(item -> item.get("name"))
                .contains(id);
        assertThat(api.post(path + "/search?db=6", "{'element': " + id + "}")
                        .ok()
                        .at("/results/0/id"))
                .isEqualTo(id);
        api.post(path + "/delete?db=6", "{'ids': [" + id + "]}").is("{'removed': 1}");
        assertThat(jedis.exists(name)).isFalse();
    }

    @Test
    void pagingPassesEveryKindOfName() {
        List<String> names = List.of("", "00", "20", "2b", "2e", "61", "c3a9", "fe", "ff", "ff00");
        jedis.select(6);
        for (String hex : names) {
            jedis.vadd(
                    (key + "/ +").getBytes(UTF_8),
                    new float[] {1},
                    HexFormat.of().parseHex(hex));
        }

        assertThat(api.all(set + "%2F%20+/elements?limit=1&db=6", "elements"))
                .map(item -> HexFormat.of().formatHex(bytesOf(item.get("id"))))
                .isEqualTo(names);
        assertThat(api.get(set + "%2F%20+/elements?after=+&limit=1&db=6").ids()).containsExactly("+");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "plain",
                "[1]",
                "null",
                " ",
                "{\"a\":",
                "{} {}",
                "{}x",
                "{\"a\":NaN}",
                "{\"a\":\"\\q\"}",
                "{\"a\":\"\n\"}",
                "{\"a\":\"ÿ\"}",
                "ï»¿{}",
                "{\0}\0"
            })
    void attributesThatAreNoJsonObjectTravelAsBase64(String latin1) {
        byte[] attributes = latin1.getBytes(Charset.forName("ISO-8859-1"));
        String fields =
                "'attributes':null,'attributesBase64':'" + Base64.getEncoder().encodeToString(attributes) + "'";
        jedis.vadd(key, new float[] {1}, "a");
        jedis.vsetattr(key.getBytes(UTF_8), new byte[] {'a'}, attributes);

        assertThat(api.get(set + "/elements").text()).contains(Api.json(fields));
        assertThat(api.post(set + "/search", "{'element': 'a', 'withAttributes': true}")
                        .text())
                .contains(Api.json(fields));
        api.put(set + "/elements/b", "{'vector': [1], " + fields + "}").ok();
        assertThat(jedis.vgetattr(key.getBytes(UTF_8), new byte[] {'b'})).isEqualTo(attributes);
    }

    private static byte[] bytesOf(JsonNode name) {
        return name.isTextual()
                ? name.asText().getBytes(UTF_8)
                : Base64.getDecoder().decode(name.get("base64").asText());
    }
}
