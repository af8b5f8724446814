package dunlin.ops.transfer.record;

import static java.util.Objects.requireNonNull;

import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.UsualNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reaches into a field's objects and arrays. A path has dots between its steps, and a step in an array counts from 0. */
final class Nested {
    private static final int DEEPEST = 8;
    private static final int MOST_ITEMS = 4;

    private Nested() {}

    /** The steps of a path as a record spells them, or empty if it leads nowhere. A name may have dots of its own. */
    static List<String> resolve(String path, Map<String, Value> fields) {
        List<String> names = List.copyOf(fields.keySet());
        for (int end = path.length(); end > 0; end = path.lastIndexOf('.', end - 1)) {
            int at = UsualNames.find(List.of(path.substring(0, end)), names);
            if (at < 0) {
                continue;
            }
            String name = names.get(at);
            if (end == path.length()) {
                return List.of(name);
            }
            List<String> rest = resolve(path.substring(end + 1), members(requireNonNull(fields.get(name))));
            if (!rest.isEmpty()) {
                return prepend(name, rest);
            }
        }
        return List.of();
    }

    /** Removes what resolved steps lead to, and gives it. */
    static Value take(List<String> steps, Map<String, Value> fields) {
        String name = steps.getFirst();
        Value value = requireNonNull(fields.get(name));
        if (steps.size() == 1) {
            fields.remove(name);
            return value;
        }
        Map<String, Value> inner = members(value);
        Value taken = take(steps.subList(1, steps.size()), inner);
        if (inner.isEmpty()) {
            fields.remove(name);
        } else {
            fields.put(name, new Value.Json(value.json().startsWith("[") ? array(inner) : object(inner)));
        }
        return taken;
    }

    /** The paths of the lists of numbers, and of the strings that are named as vectors are. */
    static List<String> vectors(Map<String, Value> fields) {
        return vectors(fields, 0).toList();
    }

    private static Stream<String> vectors(Map<String, Value> fields, int depth) {
        return fields.entrySet().stream().flatMap(field -> {
            Value value = field.getValue();
            if (value.isVector()
                    || (UsualNames.isVector(field.getKey()) && value.json().startsWith("\""))) {
                return Stream.of(field.getKey());
            }
            Map<String, Value> inner = depth < DEEPEST ? members(value) : Map.of();
            if (value.json().startsWith("[")) {
                inner.keySet().removeIf(item -> Integer.parseInt(item) >= MOST_ITEMS);
            }
            return vectors(inner, depth + 1).map(path -> field.getKey() + "." + path);
        });
    }

    private static Map<String, Value> members(Value value) {
        Map<String, Value> members = new LinkedHashMap<>();
        String json = value.json();
        if (json.startsWith("{")) {
            JsonText.fields(json).forEach((name, member) -> members.put(name, new Value.Json(member)));
        } else if (json.startsWith("[")) {
            JsonText.items(json).forEach(item -> members.put(Integer.toString(members.size()), new Value.Json(item)));
        }
        return members;
    }

    private static String array(Map<String, Value> items) {
        return items.values().stream().map(Value::json).collect(Collectors.joining(",", "[", "]"));
    }

    private static String object(Map<String, Value> fields) {
        return fields.entrySet().stream()
                .map(field ->
                        JsonText.quote(field.getKey()) + ":" + field.getValue().json())
                .collect(Collectors.joining(",", "{", "}"));
    }

    private static List<String> prepend(String first, List<String> rest) {
        return Stream.concat(Stream.of(first), rest.stream()).toList();
    }
}
