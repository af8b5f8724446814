package dunlin.http.documents;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.resp.SharedNodeTest;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the model leaves out: mistakes, limits, large attributes, several sets, and RESP. */
@ParameterizedClass
@ValueSource(ints = {1, 3})
class DocumentRoutesTest extends SharedNodeTest {
    private static final String BIRDS = """
            {'elements': [
              {'id': 'knot', 'vector': [1, 0], 'attributes': {'body': 'Red knots are wading', 'grams': 140}},
              {'id': 'ruff', 'vector': [0, 1], 'attributes': {'body': 'A ruff wades', 'grams': 180}},
              {'id': 'tern', 'vector': [1, 1], 'attributes': {'body': 'Terns dive', 'grams': 100}}]}""";

    private final Api api = Api.shared();
    private final String set = "/v1/sets/" + key;

    @Parameter
    int partitions;

    @BeforeEach
    void createSet() {
        create(set, "english");
        api.post(set + "/elements", BIRDS).ok();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            400 | where.and[0].like | /count    | {'where': {'and': [{'field': 'a', 'like': 1}]}}
            400 | where             | /delete   | {'where': {}}
            400 | ids               | /delete   | {'where': null, 'dryRun': true}
            400 | remove.ids        | /elements | {'elements': [], 'remove': {}}
            400 | remove.where.gt   | /elements | {'remove': {'where': {'field': 'a', 'gt': []}}}
            400 | merge             | /update   | {'ids': ['knot'], 'merge': []}
            400 | limit             | /facets   | {'field': 'a', 'limit': 10001}
            400 | field             | /facets   | {'field': []}
            400 | after             | /get      | {'ids': ['knot'], 'after': 'a'}
            400 | fields[0]         | /get      | {'fields': [1]}
            400 | like              | /search   | {'vector': [1, 0], 'like': ['knot']}
            400 | like              | /search   | {'like': []}
            400 | unlike            | /search   | {'vector': [1, 0], 'unlike': ['knot']}
            404 | unlike[1]         | /search   | {'like': ['knot'], 'unlike': ['ruff', 'dodo']}
            404 | element           | /search   | {'element': 'dodo', 'text': 'knot'}
            400 | fusion            | /search   | {'text': 'knot', 'fusion': 'rrf'}
            400 | fusion.textWeight | /search   | {'text': 'knot', 'vector': [1, 0], 'fusion': {'textWeight': 2}}
            400 | epsilon           | /search   | {'text': 'knot', 'epsilon': 0.5}
            400 | queries[1].vector | /search   | {'text': 'knot', 'queries': [{}, {'vector': [1]}]}
            """)
    void mistakeIsLaidAtItsFieldAndChangesNothing(int status, String field, String route, String body) {
        String digest = api.get(set).ok().get("digest").asText();
        Answer answer = api.post(set + route, body);
        answer.isProblem(status, answer.json().path("code").asText(), field);
        assertThat(api.get(set).ok().get("digest").asText()).isEqualTo(digest);
    }

    @Test
    void queryIsOnlyTextAndHasLimits() {
        assertThat(api.post(set + "/search", "{'text': '-wade AND (ruff* OR body:[a TO'}")
                        .ids())
                .containsExactly("ruff", "knot");
        assertThat(api.post(set + "/search", "{'text': ' the '}").ids()).isEmpty();
        api.post(set + "/search", "{'text': '%s'}".formatted("knot ".repeat(1024)))
                .ok();
        api.post(set + "/search", "{'text': '%s'}".formatted("knot ".repeat(1025)))
                .isProblem(400, "over-limit", "text");
        api.post(set + "/search", "{'text': '%s'}".formatted("x".repeat(65_537)))
                .isProblem(400, "over-limit", "text");
        api.post(set + "/count", "{'where': %s}".formatted("{'not':".repeat(50_000) + "{}" + "}".repeat(50_000)))
                .isProblem(400, "over-limit", "where");
    }

    @Test
    void textSettingIsFixedAndNeededForKeywords() {
        assertThat(api.get(set).ok().get("text"))
                .isEqualTo(Answer.parse(Api.json("{'fields': ['body', ['a.b']], 'language': 'english'}")));
        api.put(set, "{'dimensions': 2, 'text': {'fields': ['body']}}").isProblem(409, "settings-conflict", "text");
        String plain = Api.newSet();
        api.put(plain, "{'dimensions': 2, 'text': {'fields': []}}").isProblem(400, "invalid", "text.fields");
        api.put(plain, "{'dimensions': 2, 'text': {'fields': ['a'], 'language': 'latin'}}")
                .isProblem(400, "invalid", "text.language");
        for (String route : List.of("/count", "/get")) {
            api.post(plain + route, "{}").isProblem(404, "not-found", "set");
        }
        api.put(plain, "{'dimensions': 2, 'partitions': %d}".formatted(partitions))
                .ok();
        api.post(plain + "/search", "{'text': 'knot'}").isProblem(400, "invalid", "text");
        api.post(plain + "/search", "{'text': 'knot', 'offset': 0}").isProblem(400, "invalid", "text");
    }

    @Test
    void severalSetsAreScoredAsOne() {
        String other = Api.newKey();
        String both = Api.newSet();
        String gulls =
                "{'elements': [{'id': 'gull', 'vector': [2, 1], 'attributes': {'body': 'Gulls wade and dive, and wade'}}]}";
        create("/v1/sets/" + other, "english");
        create(both, "english");
        List.of("/v1/sets/" + other, both)
                .forEach(target -> api.post(target + "/elements", gulls).ok());
        api.post(both + "/elements", BIRDS).ok();
        for (String query : List.of(
                "'text': 'wade dive'",
                "'text': 'wade', 'like': ['tern']",
                "'text': 'dive wade', 'vector': [1, 0], 'diversity': 0.5")) {
            JsonNode across = api.post("/v1/search", "{'sets': ['%s', '%s'], %s}".formatted(key, other, query))
                    .ok();
            across.get("results").forEach(result -> ((ObjectNode) result).remove("set"));
            assertThat(across)
                    .isEqualTo(api.post(both + "/search", "{" + query + "}").ok());
        }
        String german = Api.newKey();
        create("/v1/sets/" + german, "german");
        api.post("/v1/search", "{'sets': ['%s', '%s'], 'text': 'the knot'}".formatted(key, german))
                .isProblem(400, "invalid", "sets[1]");
    }

    @Test
    void updateOfLargeAttributesTakesSeveralCommitsAndKeepsToTheLimit() {
        String large = "x".repeat(900_000);
        for (int i = 0; i < 18; i++) {
            api.put(set + "/elements/big" + i, "{'vector': [1, 0], 'attributes': {'large': '%s'}}".formatted(large))
                    .ok();
        }
        long before = api.get(set).ok().get("sequence").asLong();
        api.post(set + "/update", "{'where': {'field': 'large', 'prefix': 'x'}, 'merge': {'seen': true}}")
                .is("{'updated': 18}");
        assertThat(api.get(set).ok().get("sequence").asLong()).isGreaterThan(before + 3);
        api.post(set + "/facets", "{'field': 'seen'}").is("{'values': [{'value': true, 'count': 18}]}");
        assertThat(api.post(set + "/get", "{'filter': '.seen', 'fields': []}")
                        .ok()
                        .findValuesAsText("version"))
                .containsOnly("2");
        assertThat(api.post(set + "/facets", "{'field': 'large'}")
                        .ok()
                        .at("/values/0/count")
                        .asInt())
                .isEqualTo(18);
        api.post(set + "/update", "{'ids': ['big0'], 'merge': {'more': '%s'}}".formatted(large))
                .isProblem(400, "over-limit", "merge");
    }

    @Test
    void updateNamesTheElementThatStopsIt() {
        api.put(set + "/elements/odd", "{'vector': [1, 0], 'attributesBase64': 'bm90'}")
                .ok();
        Answer answer = api.post(set + "/update", "{'ids': ['odd'], 'merge': {'a': 1}}");
        answer.isProblem(400, "invalid", "merge");
        assertThat(answer.json().get("detail").asText()).contains("the element 'odd' are not JSON");
    }

    @Test
    void batchThatOnlyRemovesNeedsItsSet() {
        api.post(set + "-missing/elements", "{'remove': {'ids': ['knot']}}").isProblem(404, "not-found", "set");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'text': 'fox'                   | cat
            'text': 'fox'                   | fox
            'text': 'fox', 'vector': [1, 0] | fox
            """)
    void pagesByKeywordGoOnAfterAWriteShiftsAllScores(String query, String word) {
        String fox = "{'vector': [-1, 0], 'attributes': {'body': '%s'}}";
        List.of("a", "b", "c", "d")
                .forEach(id ->
                        api.put(set + "/elements/" + id, fox.formatted("fox")).ok());
        Answer first = api.post(set + "/search", "{%s, 'count': 2, 'offset': 0}".formatted(query));
        assertThat(first.ids()).containsExactly("a", "b");
        String next = "{%s, 'count': 2, 'after': '%s'}"
                .formatted(query, first.ok().get("next").asText());

        api.put(set + "/elements/0", fox.formatted(word)).ok();
        assertThat(api.post(set + "/search", next).ids()).containsExactly("c", "d");

        api.post(set + "/delete", "{'ids': ['0', 'b']}").ok();
        assertThat(api.post(set + "/search", next).ids()).containsExactly("c", "d");
    }

    @ParameterizedTest
    @CsvSource({"IT, 0", "ARE, 1", "the wading, 2"})
    void stopWordsCountInAMatchOnlyIfItHasNoOthers(String words, int count) {
        api.post(set + "/count", "{'where': {'field': 'body', 'match': '%s'}}".formatted(words))
                .is("{'count': %d}".formatted(count));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'release year' | 'release year'
            'größe'        | 'größe'
            'file.name'    | ['file.name']
            'C:\\\\a'        | ['C:\\\\a']
            """)
    void fieldOfAnyNameCanGroup(String name, String path) {
        api.post(set + "/update", "{'ids': ['knot', 'tern'], 'merge': {%s: 1}}".formatted(name))
                .ok();
        assertThat(api.post(set + "/search", "{'vector': [1, 0], 'groupBy': %s}".formatted(path))
                        .ids())
                .containsExactly("knot", "ruff");
    }

    @Test
    void patchMergesOnlyUnderItsOwnMediaType() throws IOException {
        String knot = set + "/elements/knot";
        String[] merging = {"Content-Type", "Application/Merge-Patch+JSON; charset=utf-8"};
        api.send("PATCH", knot, "{'attributes': {'grams': null}, 'ifVersion': 2}", merging)
                .isProblem(409, "version-conflict", "ifVersion");
        api.send("PATCH", knot, "{'attributes': {'grams': null, 'red': true}, 'ttlSeconds': 900}", merging)
                .ok();
        assertThat(api.get(knot).ok().get("attributes").fieldNames())
                .toIterable()
                .containsExactly("body", "red");
        assertThat(api.get(knot).ok().get("expiresAt").isTextual()).isTrue();
        api.patch(knot, "{'attributes': {'grams': 1}}").ok();
        assertThat(api.get(knot).ok().get("attributes").fieldNames())
                .toIterable()
                .containsExactly("grams");
        expect("VSETATTR KEY knot words => :1");
        api.send("PATCH", knot, "{'attributes': {'grams': 2}}", merging).isProblem(400, "invalid", "attributes");
        expect("VGETATTR KEY knot => $words");
    }

    @Test
    void expiredElementIsNeitherCountedNorFound() {
        api.patch(set + "/elements/ruff", "{'expiresAt': '2001-01-01T00:00:00Z'}")
                .ok();
        api.post(set + "/count", "{'where': {'field': 'grams', 'ne': 1}}").is("{'count': 2}");
        assertThat(api.post(set + "/search", "{'text': 'wade'}").ids()).containsExactly("knot");
    }

    @Test
    void redisClientsSearchByConditionAndByKeyword() throws IOException {
        expect("""
                VSIM KEY ELE knot XWHERE {"field":"grams","gt":100} FILTER .grams<150 => *[$knot]
                VSIM KEY ELE knot XWHERE {"field":"grams","over":1} => -ERR invalid XWHERE: where.over: unknown key...
                VSIM KEY XTEXT wading => *[$ruff $knot]
                VSIM KEY VALUES 2 1 0 XTEXT wading => *[$knot $ruff $tern]
                VSIM KEY ELE knot XTEXT dive XTEXTWEIGHT 1 XCANDIDATES 1 => *[$tern $knot]
                VSIM KEY XTEXT dive XTEXTWEIGHT 1 => -ERR syntax error in VSIM command: XTEXTWEIGHT...
                VSIM KEY:none XTEXT dive => *[]
                MULTI => +OK
                VSETATTR KEY tern {"body":"plunge"} => +QUEUED
                VSIM KEY XTEXT plunges => +QUEUED
                VREM KEY tern => +QUEUED
                VSIM KEY XTEXT plunges => +QUEUED
                EXEC => *[:1 *[$tern] :1 *[]]""");
    }

    private void create(String target, String language) {
        api.put(
                        target,
                        "{'dimensions': 2, 'partitions': %d, 'text': {'fields': ['body', ['a.b']], 'language': '%s'}}"
                                .formatted(partitions, language))
                .ok();
    }
}
