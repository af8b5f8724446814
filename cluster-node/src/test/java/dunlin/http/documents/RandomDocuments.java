package dunlin.http.documents;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.http.Answer;
import dunlin.http.Api;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Draws attributes, conditions and patches from a few fields and values, so that they often meet. */
final class RandomDocuments {
    static final int IDS = 400;

    static final List<String> KINDS = List.of(
            "and",
            "or",
            "not",
            "ids",
            "eq",
            "ne",
            "in",
            "gt",
            "gte",
            "lt",
            "lte",
            "exists",
            "all",
            "prefix",
            "contains",
            "match",
            "some",
            "near");

    private static final List<JsonNode> FIELDS =
            parseAll("['a', 'b', 'a.a', 'a.b', 'b.a.b', 'release year', ['x.y'], ['a', 'x.y']]");
    private static final List<String> KEYS = List.of("a", "a", "b", "release year", "x.y");
    private static final List<JsonNode> SCALARS = parseAll("""
            [0, 1, 1.0, 2.5, -3, 12, 12.0, 9007199254740992, 9007199254740993, 18446744073709551615, true, false, null,
            '', '12', '9', '1', 'true', 'red', 'Red knot', 'knot', 'été', 'C:\\\\new\\\\a', '2024', '2024-01-01T00:00:00Z',
            '2024-01-01T01:00:00+02:00', '2023-12-31T23:30:00-01:00']""");

    /** The kinds of condition that have been drawn. */
    final Set<String> drawn = new HashSet<>();

    private final Random random;

    RandomDocuments(Random random) {
        this.random = random;
    }

    static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    String id() {
        return "e" + random.nextInt(IDS);
    }

    ArrayNode ids(int most) {
        return array(most, () -> JsonNodeFactory.instance.textNode(id()));
    }

    JsonNode field() {
        return pick(FIELDS);
    }

    ObjectNode attributes() {
        ObjectNode attributes = members(3).put("doc", random.nextInt(40));
        if (random.nextInt(8) > 0) {
            attributes.put("body", text(12));
        }
        if (random.nextBoolean()) {
            attributes.set("notes", array(2, () -> object().put("title", text(3))));
        }
        if (random.nextBoolean()) {
            attributes.set("at", random.nextBoolean() ? place() : array(2, this::place));
        }
        return attributes;
    }

    /** Its nulls remove fields, but never the one that filters rely on. */
    ObjectNode patch() {
        ObjectNode patch = members(2);
        return random.nextBoolean() ? patch : patch.put("body", random.nextInt(4) == 0 ? null : text(8));
    }

    String text(int mostWords) {
        return random.doubles(1 + random.nextInt(mostWords))
                .mapToObj(x -> (random.nextInt(5) == 0 ? "W" : "w") + (int) Math.pow(60, x))
                .collect(Collectors.joining(random.nextBoolean() ? " " : ", "));
    }

    ObjectNode condition() {
        return condition(2, false);
    }

    private ObjectNode condition(int depth, boolean inSome) {
        String kind = pick(KINDS);
        if ((depth == 0 && List.of("and", "or", "not", "some").contains(kind)) || (inSome && kind.equals("ids"))) {
            return condition(depth, inSome);
        }
        drawn.add(kind);
        return switch (kind) {
            case "and", "or" -> object().set(kind, array(3, () -> condition(depth - 1, inSome)));
            case "not" -> object().set(kind, condition(depth - 1, inSome));
            case "ids" -> object().set(kind, ids(30));
            case "near" -> object().put("field", "at").set(kind, place().put("meters", 1000 + random.nextDouble(9e6)));
            case "match" ->
                random.nextBoolean()
                        ? test(kind, string())
                        : object().put("field", pick(List.of("body", "notes.title")))
                                .put(kind, text(2));
            case "some" -> test(kind, condition(depth - 1, true));
            case "exists" -> test(kind, JsonNodeFactory.instance.booleanNode(random.nextBoolean()));
            case "in", "all" -> test(kind, array(3, this::scalar));
            case "prefix", "contains" -> test(kind, string());
            case "eq", "ne" -> test(kind, scalar());
            default ->
                random.nextBoolean()
                        ? test(kind, bound())
                        : test(kind, bound()).set(pick(List.of("lt", "gte", "ne")), bound());
        };
    }

    private ObjectNode test(String kind, JsonNode given) {
        return object().<ObjectNode>set("field", field()).set(kind, given);
    }

    private ObjectNode members(int depth) {
        ObjectNode object = object();
        random.ints(random.nextInt(5), 0, KEYS.size()).forEach(key -> object.set(KEYS.get(key), value(depth - 1)));
        return object;
    }

    private JsonNode value(int depth) {
        return switch (depth == 0 ? 0 : random.nextInt(4)) {
            case 2 -> array(3, () -> value(depth - 1));
            case 3 -> members(depth);
            default -> scalar();
        };
    }

    private JsonNode scalar() {
        return pick(SCALARS);
    }

    private JsonNode bound() {
        return pick(SCALARS.stream()
                .filter(value -> value.isNumber() || value.isTextual())
                .toList());
    }

    private JsonNode string() {
        return pick(SCALARS.stream().filter(JsonNode::isTextual).toList());
    }

    private ObjectNode place() {
        return object().put("lat", random.nextInt(-90, 91)).put("lon", random.nextInt(-180, 181));
    }

    private ArrayNode array(int most, Supplier<JsonNode> item) {
        return JsonNodeFactory.instance
                .arrayNode()
                .addAll(Stream.generate(item).limit(random.nextInt(most + 1)).toList());
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static List<JsonNode> parseAll(String array) {
        return Answer.parse(Api.json(array)).valueStream().toList();
    }
}
