package dunlin.http.routes;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.IndexKind;
import dunlin.diskann.Language;
import dunlin.diskann.Metric;
import dunlin.diskann.Quantization;
import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.http.Contract;
import dunlin.http.message.Fault;
import dunlin.service.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the document to the routes. {@link Api} holds every reply of the other tests to it. */
class OpenApiTest {
    private static final List<String> METHODS = List.of("GET", "PUT", "POST", "PATCH", "DELETE");

    private final Api api = Api.shared();
    private final JsonNode document = api.get("/openapi.json").ok();

    @Test
    void servedDocumentHasTheNodesVersionAndNoDanglingReference() {
        assertThat(document.get("openapi").asText()).startsWith("3.1.");
        assertThat(document.at("/info/version").asText()).matches("\\d+\\.\\d+.*");
        assertThat(document.get("paths")).isEqualTo(Contract.DOCUMENT.get("paths"));
        assertThat(document.findValuesAsText("$ref"))
                .isNotEmpty()
                .noneMatch(link -> document.at(link.substring(1)).isMissingNode());
    }

    /** Each of these has made openapi-generator write a client that does not compile, or that sends what was not given. */
    @Test
    void documentAvoidsWhatGeneratorsGetWrong() {
        assertThat(document.findValuesAsText("$ref")).allMatch(link -> link.matches("#/components/\\w+/\\w+"));
        JsonNode schemas = document.at("/components/schemas");
        assertThat(schemas.fieldNames()).toIterable().doesNotContain("Set", "List", "Map", "Object", "Error");
        assertThat(schemas.findValues("default")).isEmpty();
        assertThat(schemas.findValues("const")).isEmpty();
        assertThat(schemas.findValues("oneOf"))
                .allSatisfy(
                        choices -> assertThat(choices.findValuesAsText("type")).doesNotContain("array"));
        schemas.forEachEntry((name, schema) -> {
            if (schema.has("properties")) {
                assertThat(schema.fieldNames())
                        .toIterable()
                        .as(name)
                        .contains("additionalProperties")
                        .doesNotContain("anyOf", "oneOf");
            }
            if (!schema.path("additionalProperties").asBoolean(true) && !name.matches("WhereKeys|Batch")) {
                List<String> required = schema.path("required")
                        .valueStream()
                        .map(JsonNode::asText)
                        .toList();
                schema.path("properties").forEachEntry((field, property) -> {
                    if (!required.contains(field)) {
                        assertThat(Contract.resolve(property).path("type").asText())
                                .as("%s.%s", name, field)
                                .isNotEqualTo("array");
                    }
                });
            }
        });
    }

    @Test
    void documentHasExactlyTheRoutesAndTheirParameters() {
        List<String> documented = new ArrayList<>();
        document.get("paths").forEachEntry((path, item) -> {
            for (String method : methodsOf(item)) {
                JsonNode operation = item.get(method.toLowerCase(Locale.ROOT));
                List<String> parameters = Stream.of(item, operation)
                        .flatMap(level -> level.path("parameters").valueStream())
                        .map(Contract::resolve)
                        .filter(parameter -> parameter.get("in").asText().equals("query"))
                        .map(parameter -> parameter.get("name").asText())
                        .toList();
                documented.add(method + " " + path + parameters + operation.has("requestBody"));
            }
        });

        // Only the table is read, so no handler ever needs the service.
        assertThat(new Router(null, null, null, new WatchRoutes(null, null), Limits.DEFAULT, new ThisNode("", 0, ""))
                        .routes())
                .map(route -> route.method() + " " + String.join("/", route.template()) + route.parameters()
                        + route.takesBody())
                .containsExactlyInAnyOrderElementsOf(documented);
    }

    @Test
    void nodeAllowsJustTheDocumentedMethods() {
        document.get("paths").forEachEntry((path, item) -> {
            Answer answer = api.send("OPTIONS", path.replaceAll("[{}]", ""), "");

            answer.isProblem(405, "method-not-allowed", "method");
            assertThat(answer.headers().get("allow").replace(", HEAD", "").split(", "))
                    .containsExactlyInAnyOrderElementsOf(methodsOf(item));
        });
    }

    @Test
    void requestSchemasHaveExactlyTheFieldsThatAreRead() {
        Map.ofEntries(
                        Map.entry("SetSettings", SetFields.CREATE),
                        Map.entry("SetChange", SetFields.PATCH),
                        Map.entry("RebuildOrder", SetFields.REBUILD),
                        Map.entry("CopyOrder", JobRoutes.COPY_FIELDS),
                        Map.entry("Rename", NameRoutes.RENAME_FIELDS),
                        Map.entry("AliasTarget", NameRoutes.ALIAS_FIELDS),
                        Map.entry("KeyOrder", KeyRoutes.FIELDS),
                        Map.entry("SavedKey", KeyRoutes.RESTORE_FIELDS),
                        Map.entry("PutElement", ElementBodies.PUT_FIELDS),
                        Map.entry("PatchElement", ElementBodies.PATCH_FIELDS),
                        Map.entry("Condition", ElementBodies.CONDITION_FIELDS),
                        Map.entry("Batch", ElementBodies.BATCH_FIELDS),
                        Map.entry("BatchElement", ElementBodies.ITEM_FIELDS),
                        Map.entry("Ids", SelectionWrites.REMOVE_FIELDS),
                        Map.entry("Update", SelectionWrites.UPDATE_FIELDS),
                        Map.entry("Selection", Selection.FIELDS),
                        Map.entry("Get", SelectionReads.GET_FIELDS),
                        Map.entry("FacetQuery", SelectionReads.FACET_FIELDS),
                        Map.entry("TextSetting", TextSetting.FIELDS),
                        Map.entry("WeightedFusion", QuestionFields.FUSION_FIELDS),
                        Map.entry("Query", QuestionFields.NAMES),
                        Map.entry("Search", SearchBody.FIELDS),
                        Map.entry("SearchAcross", SearchBody.ACROSS_FIELDS),
                        Map.entry("MigrationOrder", MigrationRoutes.FIELDS),
                        Map.entry("RestoreCommit", BackupRoutes.FIELDS),
                        Map.entry("SettingsChange", ClusterRoutes.SETTINGS))
                .forEach((schema, fields) -> assertThat(document.at("/components/schemas/" + schema + "/properties")
                                .fieldNames())
                        .toIterable()
                        .containsExactlyElementsOf(fields));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            true  | PUT   | ``          | {'dimensions': 1, 'metric': 'cosine', 'quantization': 'q8', 'm': 16}
            false | PUT   | ``          | {'dimensions': 1, 'partitions': 0}
            true  | PUT   | /elements/a | {'vector': 'AACAPw==', 'attributes': null, 'ifVersion': 1}
            false | PUT   | /elements/a | {'vector': [1], 'ttlSeconds': -1}
            true  | PATCH | /elements/a | {'ttlSeconds': null}
            true  | PATCH | /elements/a | {'attributesBase64': 'eA=='}
            false | PATCH | /elements/a | {'ifVersion': 1}
            true  | POST  | /elements   | {'elements': [{'id': {'base64': '/w=='}, 'vector': [1]}]}
            false | POST  | /elements   | {'elements': [{'id': 1, 'vector': [1]}]}
            true  | POST  | /delete     | {'ids': ['a']}
            true  | POST  | /delete     | {'filter': '.n > 1'}
            false | POST  | /delete     | {'filter': ''}
            true  | POST  | /search     | {'queries': [{'element': 'a', 'diversity': 0.5}]}
            true  | POST  | /search     | {'element': 'a', 'consistency': 'owner'}
            true  | POST  | /search     | {'like': ['a'], 'unlike': [], 'minScore': 0, 'fields': ['a.b', ['c.d']]}
            true  | POST  | /count      | {'where': {'not': {'field': 'n', 'in': [1, null]}}, 'filter': '.n'}
            false | POST  | /count      | {'where': {'field': 'n', 'gt': true}}
            false | POST  | /count      | {'where': {}}
            false | POST  | /get        | {'ids': ['a'], 'where': {'ids': []}}
            true  | POST  | /facets     | {'field': ['release year'], 'limit': 3}
            false | POST  | /update     | {'merge': {'n': 1}}
            true  | POST  | /elements   | {'remove': {'where': {'field': 'n', 'exists': true}}}
            false | POST  | /search     | {'element': 'a', 'vector': [1]}
            """)
    void schemaAndNodeAgreeOnRequests(boolean valid, String method, String rest, String body) {
        String set = Api.newSet();
        api.put(set + "/elements/a", "{'vector': [1]}").ok();

        assertThat(Contract.requestViolations(method, set + rest, Answer.parse(Api.json(body)))
                        .isEmpty())
                .isEqualTo(valid);
        assertThat(api.send(method, set + rest, body).status()).isEqualTo(valid ? 200 : 400);
    }

    @Test
    void everyErrorCodeAndDocumentedWordIsReal() {
        assertThat(wordsAt("Problem/properties/code/examples"))
                .containsExactlyElementsOf(
                        Stream.of(Fault.values()).map(Fault::code).toList());
        assertThat(wordsAt("SetSettings/properties/metric/enum"))
                .map(SetFields.METRICS::get)
                .containsExactlyInAnyOrder(Metric.values());
        assertThat(wordsAt("SetSettings/properties/quantization/enum"))
                .map(SetFields.QUANTIZATIONS::get)
                .containsExactlyInAnyOrder(Quantization.values());
        assertThat(wordsAt("TextSetting/properties/language/enum"))
                .map(TextSetting.LANGUAGES::get)
                .containsExactly(Language.values());
        assertThat(wordsAt("SetSettings/properties/index/enum"))
                .map(SetFields.INDEXES::get)
                .containsExactlyInAnyOrder(IndexKind.values());
    }

    private List<String> wordsAt(String pointer) {
        return document.at("/components/schemas/" + pointer)
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }

    private static List<String> methodsOf(JsonNode pathItem) {
        return METHODS.stream()
                .filter(method -> pathItem.has(method.toLowerCase(Locale.ROOT)))
                .toList();
    }
}
