package dunlin.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.service.Limits;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever is refused is refused with its field named, and leaves the set as it was. */
class BadInputTest {
    private static final String SET = Api.newSet();
    private static List<JsonNode> before;

    private final Api api = Api.shared();

    @BeforeAll
    static void fill() {
        Api.shared()
                .put(SET + "/elements/a", "{'vector': [1, 2], 'attributes': {'n': 1}}")
                .ok();
        before = Api.shared().all(SET + "/elements", "elements");
    }

    @AfterEach
    void nothingChanged() {
        assertThat(api.all(SET + "/elements", "elements")).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            body             | is empty         | ``
            body             | an object        | [1, 2]
            body             | line 1           | vector=1,2
            body             | more text        | {'vector': [3, 4]} x
            body             | more text        | {'vector': [3, 4]}{}
            vector           | end-of-input     | {'vector': [3, 4]
            vector           | required         | {}
            vector           | Duplicate        | {'vector': [3, 4], 'vector': [3, 4]}
            vector           | got 3            | {'vector': [3, 4, 5]}
            vector           | at least one     | {'vector': []}
            vector           | not a number     | {'vector': 3}
            vector           | component 1      | {'vector': [3, '4']}
            vector           | component 1      | {'vector': [3, null]}
            vector           | component 0      | {'vector': [[3, 4]]}
            vector           | float32          | {'vector': [3, 3.5e38]}
            vector           | float32          | {'vector': [3, -1e999]}
            vector           | float32          | {'vector': [3, 1000000000000000000000000000000000000000]}
            vector           | NaN              | {'vector': [3, NaN]}
            vector           | base64           | {'vector': '[3, 4]'}
            vector           | 3 bytes          | {'vector': 'AAAA'}
            vector           | vector           | {'vector': 'AADAfwAAgD8='}
            atributes        | unknown          | {'vector': [3, 4], 'atributes': null}
            attributes       | not a string     | {'vector': [3, 4], 'attributes': '{}'}
            attributes.n     | Duplicate        | {'vector': [3, 4], 'attributes': {'n': 1, 'n': 2}}
            attributes.s     | escape           | {'vector': [3, 4], 'attributes': {'s': '\\q'}}
            attributesBase64 | not both         | {'vector': [3, 4], 'attributes': {}, 'attributesBase64': 'eA=='}
            ifVersion        | whole number     | {'vector': [3, 4], 'ifVersion': 1.5}
            ifVersion        | whole number     | {'vector': [3, 4], 'ifVersion': -1}
            ifVersion        | whole number     | {'vector': [3, 4], 'ifVersion': 1e999999999999}
            ifVersion        | not a string     | {'vector': [3, 4], 'ifVersion': '1'}
            """)
    void badElementIsRefused(String field, String cause, String body) {
        assertThat(api.put(SET + "/elements/a", body).isProblem(400, "invalid", field))
                .contains(cause)
                .doesNotContain("Source", "Feature");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            400 | invalid          | elements[1]            | 7
            400 | invalid          | elements[1].id         | {'vector': [3, 4]}
            400 | invalid          | elements[1].id         | {'id': 7, 'vector': [3, 4]}
            400 | invalid          | elements[1].id         | {'id': '\\ud800', 'vector': [3, 4]}
            400 | invalid          | elements[1].id.base64  | {'id': {}, 'vector': [3, 4]}
            400 | invalid          | elements[1].vector     | {'id': 'c'}
            400 | invalid          | elements[1].vector     | {'id': 'c', 'vector': [3]}
            400 | invalid          | elements[1].vector     | {'id': 'c', 'vector': 'AADAfwAAgD8='}
            400 | invalid          | elements[1].attributes | {'id': 'c', 'vector': [3, 4], 'attributes': []}
            400 | invalid          | elements[1].ttlSeconds | {'id': 'c', 'vector': [3, 4], 'ttlSeconds': -5}
            409 | version-conflict | elements[1].ifVersion  | {'id': 'a', 'vector': [3, 4], 'ifVersion': 9}
            """)
    void oneBadItemRefusesItsBatch(int status, String code, String field, String item) {
        api.post(SET + "/elements", "{'elements': [{'id': 'b', 'vector': [3, 4]}, " + item + "]}")
                .isProblem(status, code, field);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            400 | invalid     | dimensions  | PUT                            | {}
            400 | invalid     | dimensions  | PUT                            | {'dimensions': 0}
            400 | over-limit  | dimensions  | PUT                            | {'dimensions': 65537}
            400 | invalid     | metric      | PUT                            | {'dimensions': 2, 'metric': 'manhattan'}
            400 | invalid     | m           | PUT                            | {'dimensions': 2, 'm': 1}
            400 | over-limit  | replicas    | PUT                            | {'dimensions': 2, 'replicas': 16}
            400 | over-limit  | partitions  | PUT                            | {'dimensions': 2, 'partitions': 65}
            400 | invalid     | body        | DELETE                         | {'ids': ['a']}
            400 | invalid     | db          | DELETE ?db=16                  | ``
            400 | invalid     | db          | DELETE ?db=                    | ``
            400 | invalid     | db          | DELETE ?db=1&db=0              | ``
            400 | invalid     | database    | DELETE ?database=1             | ``
            400 | invalid     | limit       | GET /elements?limit=0          | ``
            400 | over-limit  | limit       | GET /elements?limit=10001      | ``
            400 | invalid     | elements    | POST /elements                 | {'elements': {}}
            400 | invalid     | attributes  | PATCH /elements/a              | {}
            400 | invalid     | vector      | PATCH /elements/a              | {'vector': [3, 4]}
            400 | invalid     | ttlSeconds  | PATCH /elements/a              | {'ttlSeconds': 1e30}
            400 | invalid     | ifVersion   | PUT /elements/a?ifVersion=9    | {'vector': [3, 4]}
            400 | invalid     | ifVersion   | DELETE /elements/a?ifVersion=1 | {'ifVersion': 1}
            400 | invalid     | ids         | POST /delete                   | {}
            400 | invalid     | ids[1]      | POST /delete                   | {'ids': ['a', null]}
            400 | invalid     | filter      | POST /delete                   | {'ids': ['a'], 'filter': '.n == 1'}
            400 | invalid     | vector      | POST /search                   | {}
            400 | invalid     | vector      | POST /search                   | {'vector': [1]}
            400 | invalid     | element     | POST /search                   | {'vector': [1, 2], 'element': 'a'}
            404 | not-found   | element     | POST /search                   | {'element': 'b'}
            400 | invalid     | count       | POST /search                   | {'element': 'a', 'count': 0}
            400 | over-limit  | count       | POST /search                   | {'element': 'a', 'count': 3000000000}
            400 | over-limit  | ef          | POST /search                   | {'element': 'a', 'ef': 1000001}
            400 | invalid     | epsilon     | POST /search                   | {'element': 'a', 'epsilon': -1}
            400 | invalid     | exact       | POST /search                   | {'element': 'a', 'exact': 'true'}
            400 | invalid     | consistency | POST /search                   | {'element': 'a', 'consistency': 'all'}
            """)
    void badRequestIsRefused(int status, String code, String field, String request, String body) {
        String[] methodAndRest = (request + " ").split(" ", -1);
        api.send(methodAndRest[0], SET + methodAndRest[1], body).isProblem(status, code, field);
    }

    @Test
    void valuesPastALimitAreRefused() {
        Limits limits = Limits.DEFAULT;
        String longName = "x".repeat(limits.nameBytes() + 1);
        String element = SET + "/elements/a";

        api.put("/v1/sets/" + "k".repeat(limits.keyBytes() + 1), "{'dimensions': 1}")
                .isProblem(400, "over-limit", "set");
        api.put(SET + "/elements/" + longName, "{'vector': [3, 4]}").isProblem(400, "over-limit", "id");
        api.post(SET + "/elements", "{'elements': [{'id': '" + longName + "', 'vector': [3, 4]}]}")
                .isProblem(400, "over-limit", "elements[0].id");
        api.put(element, "{'vector': [" + "1,".repeat(limits.dimensions()) + "1]}")
                .isProblem(400, "over-limit", "vector");
        api.patch(element, "{'attributes': {'s': '" + "x".repeat(limits.attributeBytes()) + "'}}")
                .isProblem(400, "over-limit", "attributes");
        api.patch(element, "{'attributes': {'n': " + "[".repeat(200_000)).isProblem(400, "over-limit", "attributes");
        api.post(SET + "/search", "{'element': 'a', 'filter': '" + "1+".repeat(limits.filterBytes()) + "1'}")
                .isProblem(400, "over-limit", "filter");
    }

    @Test
    void bodyInAnotherEncodingIsRefused() {
        String body = "{\"attributes\": {\"s\": \"café\"}}";

        for (Charset charset : List.of(ISO_8859_1, Charset.forName("UTF-16LE"), Charset.forName("UTF-32BE"))) {
            for (String text : List.of(body, body.replace('é', 'e') + "\0")) {
                api.send("PATCH", SET + "/elements/a", text.getBytes(charset)).isProblem(400, "invalid", "body");
            }
        }
    }

    @Test
    void headersThatWouldChangeTheMeaningAreRefused() {
        String delete = SET + "/delete";

        api.send("POST", delete, "{'ids': ['a']}", "Content-Encoding", "gzip")
                .isProblem(415, "unsupported-encoding", "Content-Encoding");
        api.send(
                        "POST",
                        delete,
                        "{'ids': ['a']}",
                        "Origin",
                        "http://127.0.0.1:" + api.port(),
                        "Content-Type",
                        "text/plain")
                .isProblem(403, "cross-origin", "Content-Type");
        api.send("DELETE", SET + "/elements/a", "", "If-Match", "\"9\"").isProblem(400, "unsupported", "If-Match");
    }

    @Test
    void damagedBodiesNeverFailTheServer() {
        byte[] valid = Api.json(
                        "{'elements':[{'id':{'base64':'/w=='},'vector':[1e1,-2.5],'ifVersion':3,'attributes':{'é':[{'a':null},'\\n']}}]}")
                .getBytes(UTF_8);
        byte[] syntax = "{}[]\",:\\0-e. \0".getBytes(UTF_8);
        Random random = new Random(7);
        String scratch = Api.newSet() + "/elements";

        for (int round = 0; round < 600; round++) {
            byte[] body = Arrays.copyOf(valid, round < valid.length ? round : valid.length);
            if (round >= valid.length) {
                body[random.nextInt(body.length)] =
                        random.nextBoolean() ? (byte) random.nextInt() : syntax[random.nextInt(syntax.length)];
            }
            assertThat(api.send("POST", scratch, body).status())
                    .as(new String(body, UTF_8))
                    .isIn(200, 400, 409);
        }
    }
}
