package dunlin.release;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Takes out of a reply what two runs of one build would not agree on. A list that later builds may add to becomes an
 * object, since {@link Differences} allows added fields.
 */
interface Mask {
    Mask NONE = reply -> reply;

    /** Keeps the structure and the kinds of values, and neither the values nor the lengths of lists. */
    Mask KINDS = Mask::kinds;

    /** Rounds scores to float32's precision, because the order of a kernel's sums is free. */
    Mask ROUNDED = reply -> rounded("", reply);

    JsonNode apply(JsonNode reply);

    default Mask then(Mask next) {
        return reply -> next.apply(apply(reply));
    }

    /** As a script names it. The head of {@code script.txt} describes them. */
    static Mask named(String name) {
        return switch (name) {
            case "kinds" -> KINDS;
            case "fields" -> Mask::fields;
            case "members" -> reply -> setOf(reply.valueStream().map(JsonNode::toString));
            case "names" -> reply -> setOf(matches("[\\w-]+(?=[:=])", reply.asText()));
            case "promises" ->
                reply -> reply.<ObjectNode>deepCopy().set("body", setOf(Promises.of(reply.required("body"))));
            case "series" ->
                ofText(text -> matches("(?m)^(# TYPE .*|\\w+(\\{.*\\})?(?= ))", text)
                        .map(series -> series.replaceAll("version=\"[^\"]*\"", "version")));
            case "prose" ->
                ofText(text -> text.lines()
                        .map(line -> line.replaceAll("\\d[\\d.,:]*( ?([KMGT]?i?B|m?s)\\b)?", "N")
                                .replaceAll("\\s+", " ")));
            case String _ when name.startsWith("any:") -> any(arguments(name));
            case String _ when name.startsWith("relaxed:") -> relaxed(arguments(name));
            default -> throw new IllegalArgumentException("no mask is named " + name);
        };
    }

    /** The fields of these names, at any depth, may have any value of their kind. */
    static Mask any(Set<String> names) {
        return reply -> map(
                reply,
                (name, value) ->
                        names.contains(name) ? kinds(value) : any(names).apply(value));
    }

    private static Set<String> arguments(String mask) {
        return Set.of(mask.substring(mask.indexOf(':') + 1).split(",", -1));
    }

    /** Leaves constraints out of the OpenAPI document. Each is given by its path among the schemas. */
    private static Mask relaxed(Set<String> constraints) {
        return reply -> {
            JsonNode copy = reply.deepCopy();
            for (String constraint : constraints) {
                JsonPointer place = JsonPointer.compile("/body/components/schemas/" + constraint);
                ((ObjectNode) copy.requiredAt(place.head())).remove(place.last().getMatchingProperty());
            }
            return copy;
        };
    }

    private static JsonNode kinds(JsonNode value) {
        return switch (value) {
            case ArrayNode list ->
                Http.JSON
                        .createArrayNode()
                        .addAll(list.valueStream().map(Mask::kinds).distinct().toList());
            // A RESP string starts with the character of its type.
            case TextNode text ->
                TextNode.valueOf(text.asText().replaceFirst("(?s)^([+$,#=*%~_]|-(?=[A-Z]))?.*", "$1"));
            default -> value.isNumber() ? IntNode.valueOf(0) : map(value, (_, each) -> kinds(each));
        };
    }

    private static JsonNode rounded(String name, JsonNode value) {
        MathContext digits = new MathContext(6);
        if (name.equals("score") && value.isNumber()) {
            return DoubleNode.valueOf(value.decimalValue().round(digits).doubleValue());
        }
        String text = value.asText();
        if (value.isTextual() && text.matches("[$,]-?\\d+\\.\\d{10,}")) {
            return TextNode.valueOf(text.substring(0, 1) + new BigDecimal(text.substring(1)).round(digits));
        }
        return map(value, Mask::rounded);
    }

    /** Of a RESP list of names and values, whose first item is its type. */
    private static JsonNode fields(JsonNode list) {
        ObjectNode fields = Http.JSON.createObjectNode().set("type of reply", list.isArray() ? list.get(0) : list);
        for (int i = 1; i + 1 < list.size(); i += 2) {
            fields.set(list.get(i).asText().substring(1), list.get(i + 1));
        }
        return fields;
    }

    private static Mask ofText(Function<String, Stream<String>> pieces) {
        return reply -> map(reply, (name, value) -> name.equals("text") ? setOf(pieces.apply(value.asText())) : value);
    }

    private static Stream<String> matches(String regex, String text) {
        return Pattern.compile(regex).matcher(text).results().map(MatchResult::group);
    }

    private static JsonNode setOf(Stream<String> members) {
        ObjectNode set = Http.JSON.createObjectNode();
        members.forEach(member -> set.put(member, "present"));
        return set;
    }

    /** Changes each field of an object, or each item of a list, which has the empty name. */
    private static JsonNode map(JsonNode value, BiFunction<String, JsonNode, JsonNode> change) {
        if (value.isArray()) {
            return Http.JSON
                    .createArrayNode()
                    .addAll(value.valueStream()
                            .map(item -> change.apply("", item))
                            .toList());
        }
        if (!value.isObject()) {
            return value;
        }
        ObjectNode changed = Http.JSON.createObjectNode();
        value.forEachEntry((name, each) -> changed.set(name, change.apply(name, each)));
        return changed;
    }
}
