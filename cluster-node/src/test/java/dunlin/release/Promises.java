package dunlin.release;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What an OpenAPI document promises, however its schemas are named and composed: each route, parameter, status, header,
 * media type and field, with the types and the listed values that it may have.
 */
final class Promises {
    private static final List<String> SAME_PLACE =
            List.of("allOf", "oneOf", "anyOf", "if", "else", "schema", "parameters");
    private static final List<String> STEPS = List.of("items", "requestBody", "get", "put", "post", "patch", "delete");
    private static final List<String> BY_NAME = List.of("paths", "responses", "content", "headers", "properties");

    private final JsonNode document;
    private final List<String> found = new ArrayList<>();

    /** The references that led to the current place. A schema may contain itself. */
    private final Set<String> followed = new HashSet<>();

    private Promises(JsonNode document) {
        this.document = document;
    }

    static Stream<String> of(JsonNode document) {
        var promises = new Promises(document);
        promises.visit(document, "");
        return promises.found.stream();
    }

    private void visit(JsonNode node, String outer) {
        if (!node.isObject()) {
            node.forEach(item -> visit(item, outer));
            return;
        }
        String reference = node.path("$ref").asText();
        if (!reference.isEmpty() && followed.add(reference)) {
            visit(document.requiredAt(reference.substring(1)), outer);
            followed.remove(reference);
        }
        String place = node.has("in")
                ? outer + " " + node.path("in").asText() + ":"
                        + node.path("name").asText()
                : outer;
        found.add(place);
        for (String keyword : List.of("type", "enum")) {
            JsonNode allowed = node.path(keyword);
            (allowed.isValueNode() ? Stream.of(allowed) : allowed.valueStream())
                    .forEach(value -> found.add(place + " " + keyword + "=" + value.asText()));
        }
        SAME_PLACE.forEach(keyword -> visit(node.path(keyword), place));
        STEPS.forEach(keyword -> visit(node.path(keyword), place + " " + keyword));
        BY_NAME.forEach(keyword -> node.path(keyword).forEachEntry((name, inner) -> visit(inner, place + " " + name)));
    }
}
