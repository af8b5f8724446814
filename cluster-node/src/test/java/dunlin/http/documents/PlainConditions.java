package dunlin.http.documents;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Evaluates a {@code where} on one element, straight from the words of the documentation. */
final class PlainConditions {
    private static final Set<String> OF_ONE_VALUE =
            Set.of("eq", "in", "gt", "gte", "lt", "lte", "prefix", "contains", "match", "some", "near");

    private PlainConditions() {}

    static boolean holds(JsonNode condition, String id, JsonNode attributes) {
        if (condition.has("and")) {
            return condition.get("and").valueStream().allMatch(part -> holds(part, id, attributes));
        }
        if (condition.has("or")) {
            return condition.get("or").valueStream().anyMatch(part -> holds(part, id, attributes));
        }
        if (condition.has("not")) {
            return !holds(condition.get("not"), id, attributes);
        }
        if (condition.has("ids")) {
            return condition
                    .get("ids")
                    .valueStream()
                    .anyMatch(name -> name.asText().equals(id));
        }
        List<JsonNode> reached = reach(attributes, keys(condition.get("field"))).toList();
        List<JsonNode> members =
                reached.stream().flatMap(PlainConditions::members).toList();
        List<String> tests = OF_ONE_VALUE.stream().filter(condition::has).toList();
        boolean exists = reached.stream().anyMatch(value -> !value.isNull());
        return (tests.isEmpty()
                        || members.stream()
                                .anyMatch(value ->
                                        tests.stream().allMatch(test -> passes(value, test, condition.get(test)))))
                && (!condition.has("ne") || members.stream().noneMatch(value -> same(value, condition.get("ne"))))
                && (!condition.has("exists")
                        || exists == condition.get("exists").asBoolean())
                && (!condition.has("all")
                        || (exists
                                && condition
                                        .get("all")
                                        .valueStream()
                                        .allMatch(one -> members.stream().anyMatch(value -> same(value, one)))));
    }

    /** The single values of a field. */
    static Stream<JsonNode> values(JsonNode attributes, JsonNode field) {
        return reach(attributes, keys(field)).flatMap(PlainConditions::members);
    }

    static boolean same(JsonNode a, JsonNode b) {
        return a.isNumber() && b.isNumber() ? a.decimalValue().compareTo(b.decimalValue()) == 0 : a.equals(b);
    }

    /** Enough for the texts that the model draws. */
    static List<String> words(String text) {
        return Stream.of(text.toLowerCase(Locale.ROOT).split("[^\\p{L}\\d]+"))
                .filter(word -> !word.isEmpty())
                .toList();
    }

    private static List<String> keys(JsonNode field) {
        return field.isArray()
                ? field.valueStream().map(JsonNode::asText).toList()
                : List.of(field.asText().split("\\."));
    }

    private static Stream<JsonNode> reach(JsonNode value, List<String> keys) {
        if (keys.isEmpty()) {
            return Stream.of(value);
        }
        return members(value)
                .filter(member -> member.has(keys.getFirst()))
                .flatMap(member -> reach(member.get(keys.getFirst()), keys.subList(1, keys.size())));
    }

    private static Stream<JsonNode> members(JsonNode value) {
        return value.isArray() ? value.valueStream().flatMap(PlainConditions::members) : Stream.of(value);
    }

    private static boolean passes(JsonNode value, String test, JsonNode given) {
        return switch (test) {
            case "eq" -> same(value, given);
            case "in" -> given.valueStream().anyMatch(one -> same(value, one));
            case "gt" -> order(value, given) > 0;
            case "gte" -> order(value, given) >= 0;
            case "lt" -> order(value, given) < 0;
            case "lte" -> order(value, given) <= 0;
            case "prefix" -> value.isTextual() && value.asText().startsWith(given.asText());
            case "contains" -> value.isTextual() && value.asText().contains(given.asText());
            case "match" -> value.isTextual() && words(value.asText()).containsAll(words(given.asText()));
            case "some" -> value.isObject() && holds(given, "", value);
            default ->
                value.path("lat").isNumber()
                        && value.path("lon").isNumber()
                        && meters(value, given) <= given.get("meters").asDouble();
        };
    }

    /** NaN where the two are not in order. */
    private static double order(JsonNode a, JsonNode b) {
        if (a.isNumber() && b.isNumber()) {
            return a.decimalValue().compareTo(b.decimalValue());
        }
        if (!a.isTextual() || !b.isTextual()) {
            return Double.NaN;
        }
        try {
            return OffsetDateTime.parse(a.asText())
                    .toInstant()
                    .compareTo(OffsetDateTime.parse(b.asText()).toInstant());
        } catch (DateTimeParseException _) {
            return Bytes.utf8(a.asText()).compareTo(Bytes.utf8(b.asText()));
        }
    }

    /** By the spherical law of cosines. */
    private static double meters(JsonNode a, JsonNode b) {
        double from = Math.toRadians(a.get("lat").asDouble());
        double to = Math.toRadians(b.get("lat").asDouble());
        double across = Math.toRadians(a.get("lon").asDouble() - b.get("lon").asDouble());
        return 6_371_008.8
                * Math.acos(Math.clamp(
                        Math.sin(from) * Math.sin(to) + Math.cos(from) * Math.cos(to) * Math.cos(across), -1, 1));
    }
}
