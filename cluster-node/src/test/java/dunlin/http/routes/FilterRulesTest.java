package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.http.Api;
import dunlin.http.ManyElements;
import dunlin.node.NodeProcess;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.params.VAddParams;
import redis.clients.jedis.params.VSimParams;

/** Filters and groups over values of mixed kinds, through both APIs and across partitions. */
class FilterRulesTest {
    private static final float[] ORIGIN = {0, 0};

    private final Api api = Api.shared();
    private final Jedis jedis = new Jedis("127.0.0.1", NodeProcess.shared().respPort());
    private final String key = Api.newKey();
    private final String set = "/v1/sets/" + key;

    @AfterEach
    void disconnect() {
        jedis.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            .v == "nobody"             | "nobody"                    | ["red"]; 0; false; null; "red"
            .v in ["eng"]              | "eng"                       | ["hr"]; 0
            .v == 1234567890123456789  | 1234567890123456789         | 1234567890123456788; 1234567890123456790
            .v >= 18446744073709551615 | 18446744073709551615        | 18446744073709551614
            1980 < .v < 1990           | 1985                        | 1980; 1990; 2024
            .v < "2024"                | "2023-12-31"                | "2024-01-01"; "2025-01-01"
            .v < "2024-01-01T00:00:00Z" | "2024-01-01T01:00:00+02:00" | "2023-12-31T23:00:00-02:00"
            .v < 10                    | 9                           | null; NaN; -Infinity; "free"
            .v == null                 | NaN                         | 0
            """)
    void searchFindsAndDeleteRemovesJustTheMatch(String filter, String match, String others) {
        List<String> kept = List.of(others.split("; ", -1));
        fill(key, Stream.concat(Stream.of(match), kept.stream()).toList());
        String field = "'filter': '" + filter.replace("\"", "\\\"") + "'";

        assertThat(jedis.vsim(key, ORIGIN, new VSimParams().filter(filter))).containsExactly("e0");
        assertThat(api.post(set + "/search", "{'vector': [0, 0], " + field + "}")
                        .ids())
                .containsExactly("e0");
        api.post(set + "/delete", "{" + field + "}").is("{'removed': 1}");
        assertThat(api.get(set + "/elements").ids()).hasSameSizeAs(kept).doesNotContain("e0");
    }

    @Test
    void neighbouringIdsAreGroupsOfTheirOwnAcrossPartitionsAndSets() {
        List<String> owners = IntStream.range(0, 12)
                .mapToObj(n -> Long.toUnsignedString(-1L - n / 2))
                .toList();
        String other = Api.newKey();
        fill(key, owners);
        fill(other, owners);
        String search = "'vector': [0, 0], 'groupBy': 'v', 'count': 20";
        List<String> firsts = ManyElements.names(0, 2, 4, 6, 8, 10);

        assertThat(api.post(set + "/search", "{" + search + "}").ids()).isEqualTo(firsts);
        assertThat(api.post("/v1/search", "{'sets': ['%s', '%s'], %s}".formatted(key, other, search))
                        .ids())
                .isEqualTo(firsts);
    }

    @Test
    void nanSentOverRespIsKeptAndHidesNoOtherField() {
        String python = "{\"score\": NaN, \"team\": \"red\"}";
        jedis.vadd(key, new float[] {1, 0}, "a", new VAddParams().setAttr(python));

        assertThat(jedis.vsim(key, new float[] {1, 0}, new VSimParams().filter(".team == 'red'")))
                .containsExactly("a");
        assertThat(jedis.vgetattr(key, "a")).isEqualTo(python);
        assertThat(api.post(set + "/search", "{'element': 'a', 'filter': '.team', 'withAttributes': true}")
                        .ok()
                        .at("/results/0/attributesBase64")
                        .asText())
                .asBase64Decoded()
                .asString()
                .isEqualTo(python);
    }

    @Test
    void nanSentOverHttpIsStoredAsNullAndOnlyInAttributes() {
        String attributes = "{'a': %s, 'b':[%s,1e999, {'c' :\n%s}], 'NaN': 'Infinity'}";
        String python = attributes.formatted("NaN", "-Infinity", "Infinity");

        api.put(set + "/elements/a", "{'attributes': " + python + ", 'vector': [1]}")
                .ok();

        assertThat(jedis.vgetattr(key, "a")).isEqualTo(Api.json(attributes.formatted("null", "null", "null")));
        api.put(set + "/elements/a", "{'attributes': " + python + ", 'vector': [NaN]}")
                .isProblem(400, "invalid", "vector");
    }

    /** The element {@code e<n>} lies at n on a line, and has the nth value. They go over RESP, which alters none. */
    private void fill(String name, List<String> values) {
        api.put("/v1/sets/" + name, "{'dimensions': 2, 'metric': 'l2', 'partitions': 3}")
                .ok();
        for (int n = 0; n < values.size(); n++) {
            jedis.vadd(name, new float[] {n, 0}, "e" + n, new VAddParams().setAttr("{\"v\": " + values.get(n) + "}"));
        }
    }
}
