package dunlin.diskann.filter;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Random attributes and random filters, each with its meaning worked out the plain way: one element at a time, on
 * Java's own types, and with no code of the product.
 */
final class Reference {
    private static final Object NULL = new Object();
    private static final Map<String, Double> NUMERIC = Map.of("2", 2.0, "2.0", 2.0, "-1", -1.0, "10", 10.0, "0", 0.0);
    private static final Map<String, Double> WORDS =
            Map.of("", 0.0, "a", 0.0, "ab", 0.0, "b", 0.0, "nan", Double.NaN, "inf", Double.POSITIVE_INFINITY);
    private static final List<Object> SCALARS = Stream.<Object>concat(
                    Stream.of(NULL, true, false, 0.0, -0.0, 1.0, 2.0, -1.0, 2.5, 10.0),
                    Stream.concat(NUMERIC.keySet().stream(), WORDS.keySet().stream())
                            .sorted())
            .toList();
    private static final List<String> FIELDS = List.of("n", "x", "y", "o.z");
    private static final List<String> OPERATORS =
            List.of("or", "and", "==", "!=", "<", "<=", ">", ">=", "in", "+", "-", "*", "/", "%", "==", "<", "in");

    private final Random random;

    /** {@code fields} is null where the attributes are absent or not JSON. */
    record Attributes(String json, @Nullable Map<String, Object> fields) {}

    /** {@code value} is empty where a field is missing. */
    record Formula(String text, Function<Map<String, Object>, Optional<Object>> value) {
        boolean passes(Attributes attributes) {
            return attributes.fields() != null
                    && value.apply(attributes.fields()).filter(Reference::truth).isPresent();
        }
    }

    Reference(Random random) {
        this.random = random;
    }

    Attributes attributes() {
        if (random.nextInt(10) == 0) {
            return new Attributes(pick(List.of("", "{\"n\":1")), null);
        }
        Map<String, Object> fields = new TreeMap<>();
        for (String field : FIELDS) {
            if (random.nextInt(6) > 0) {
                fields.put(field, field.equals("n") ? (Object) (random.nextInt(400) / 8.0 - 5) : constant());
            }
        }
        String json = fields.entrySet().stream()
                .map(field -> (field.getKey().equals("o.z") ? "\"o\":{\"z\":%2$s}" : "\"%s\":%s")
                        .formatted(field.getKey(), spell(field.getValue())))
                .collect(Collectors.joining(",", "{", "}"));
        return new Attributes(json, fields);
    }

    Formula formula(int depth) {
        String name = pick(FIELDS);
        return switch (depth == 0 ? random.nextInt(2) : random.nextInt(12)) {
            case 0 -> {
                Object constant = constant();
                yield new Formula(spell(constant), _ -> Optional.of(constant));
            }
            case 1 -> new Formula("." + name, fields -> Optional.ofNullable(fields.get(name)));
            case 2 -> {
                Formula inner = formula(depth - 1);
                yield new Formula(
                        "!" + inner.text, fields -> inner.value.apply(fields).map(value -> !truth(value)));
            }
            case 3, 4 -> {
                Formula fallback = formula(depth - 1);
                yield new Formula(
                        "(.%s ?? %s)".formatted(name, fallback.text),
                        fields -> Optional.ofNullable(fields.get(name))
                                .filter(value -> value != NULL)
                                .or(() -> fallback.value.apply(fields)));
            }
            default -> binary(formula(random.nextInt(depth)), pick(OPERATORS), formula(random.nextInt(depth)));
        };
    }

    private static Formula binary(Formula left, String operator, Formula right) {
        return new Formula(
                "(%s %s %s)".formatted(left.text, operator, right.text),
                fields -> left.value
                        .apply(fields)
                        .flatMap(a -> right.value.apply(fields).map(b -> apply(a, operator, b))));
    }

    private static Object apply(Object a, String operator, Object b) {
        boolean words = WORDS.containsKey(a) && WORDS.containsKey(b);
        double order = words ? a.toString().compareTo(b.toString()) : number(a);
        double bound = words ? 0 : number(b);
        return switch (operator) {
            case "or" -> truth(a) || truth(b);
            case "and" -> truth(a) && truth(b);
            case "==" -> equal(a, b);
            case "!=" -> !equal(a, b);
            case "<" -> order < bound;
            case "<=" -> order <= bound;
            case ">" -> order > bound;
            case ">=" -> order >= bound;
            case "in" ->
                b instanceof List<?> items
                        ? items.stream().anyMatch(item -> equal(a, item))
                        : a instanceof String part && b instanceof String whole && whole.contains(part);
            case "+" -> number(a) + number(b);
            case "-" -> number(a) - number(b);
            case "*" -> number(a) * number(b);
            case "/" -> number(a) / number(b);
            default -> number(a) % number(b);
        };
    }

    private static boolean equal(Object a, Object b) {
        return a == NULL || b == NULL || (a instanceof String && b instanceof String)
                ? a.equals(b)
                : number(a) == number(b);
    }

    private static double number(Object value) {
        return switch (value) {
            case Double number -> number;
            case Boolean flag -> flag ? 1 : 0;
            case String text -> NUMERIC.containsKey(text) ? NUMERIC.get(text) : WORDS.get(text);
            default -> 0;
        };
    }

    private static boolean truth(Object value) {
        return value instanceof String text ? !text.isEmpty() : value instanceof List || number(value) != 0;
    }

    private static String spell(Object value) {
        return switch (value) {
            case String text -> '"' + text + '"';
            case List<?> items -> items.stream().map(Reference::spell).collect(Collectors.joining(",", "[", "]"));
            default -> value == NULL ? "null" : value.toString();
        };
    }

    private Object constant() {
        return random.nextInt(5) > 0
                ? pick(SCALARS)
                : Stream.generate(() -> pick(SCALARS)).limit(random.nextInt(4)).toList();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
