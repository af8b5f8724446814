package dunlin.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.dialect.Dialects;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The OpenAPI document as a judge of requests and replies. {@link Api} puts every exchange before it. */
public final class Contract {
    public static final JsonNode DOCUMENT = load();

    private static final String LOCATION = "urn:dunlin:openapi";
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(
            Dialects.getDraft202012(), registry -> registry.schemas(Map.of(LOCATION, closedSchemas())));

    private Contract() {}

    static void checkReply(String method, String target, Answer answer) {
        JsonNode responses = operation(method, target).path("responses");
        JsonNode response = responses.path(Integer.toString(answer.status()));
        if (response.isMissingNode()) {
            assertThat(answer.status()).isGreaterThanOrEqualTo(400);
            response = DOCUMENT.at("/components/responses/Problem");
        }
        JsonNode schema =
                resolve(response).path("content").path(answer.contentType()).path("schema");
        assertThat(schema.isMissingNode())
                .as("undocumented type %s", answer.contentType())
                .isFalse();
        assertThat(violations(schema, answer.json()))
                .as("%s %s", method, target)
                .isEmpty();
    }

    public static List<String> requestViolations(String method, String target, JsonNode body) {
        return violations(operation(method, target).at("/requestBody/content/application~1json/schema"), body);
    }

    public static JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? DOCUMENT.at(node.get("$ref").asText().substring(1)) : node;
    }

    private static List<String> violations(JsonNode reference, JsonNode value) {
        return SCHEMAS
                .getSchema(SchemaLocation.of(LOCATION + reference.get("$ref").asText()))
                .validate(value)
                .stream()
                .map(Object::toString)
                .toList();
    }

    private static JsonNode operation(String method, String target) {
        String path = target.split("\\?", 2)[0];
        return DOCUMENT.get("paths").properties().stream()
                .filter(item -> path.matches(item.getKey().replaceAll("\\{\\w+}", "[^/]*")))
                .map(item -> item.getValue().path(method.toLowerCase(Locale.ROOT)))
                .findFirst()
                .orElse(DOCUMENT.path("none"));
    }

    /** Replies are open to new fields for clients' sake. Here a field that the document lacks is a fault. */
    private static String closedSchemas() {
        JsonNode components = DOCUMENT.get("components").deepCopy();
        for (Map.Entry<String, JsonNode> schema : components.get("schemas").properties()) {
            // CreatedSet extends SetDescription, and closes the fields of both.
            close(schema.getValue(), !schema.getKey().equals("SetDescription"));
        }
        return "{\"components\":" + components + "}";
    }

    private static void close(JsonNode node, boolean whole) {
        node.forEach(inner -> close(inner, true));
        if (node instanceof ObjectNode object
                && object.path("additionalProperties").asBoolean()
                && object.has("properties")) {
            object.remove("additionalProperties");
            if (whole) {
                object.put("unevaluatedProperties", false);
            }
        }
    }

    private static JsonNode load() {
        try (InputStream resource = Contract.class.getResourceAsStream("openapi.json")) {
            return Answer.parse(new String(resource.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
