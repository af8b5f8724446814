package dunlin.diskann.filter;

import static dunlin.diskann.filter.PlainRules.NULL;

import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Random attributes and random filters, each with its meaning for one element at a time by the {@link PlainRules}. */
final class Reference {
    private static final List<Object> SMALL = List.of(
            NULL, true, false, BigInteger.ZERO, BigInteger.ONE, BigInteger.TWO, 0.0, -0.0, 2.0, -1.0, 2.5, 10.0);
    private static final List<Object> STRINGS =
            List.of("2", "2.0", "-1", "10", "0", "2024", "inf", "", "a", "ab", "b", "nan", "1a", "2024-01-01");
    private static final List<Object> TIMES = List.of(
            "2024-01-01T00:00:00Z",
            "2024-01-01T00:00:00.000Z",
            "2024-01-01T00:00:00.5Z",
            "2024-01-01T01:00:00+01:00",
            "2024-01-01T05:00:00+05:30",
            "2023-12-31T23:30:00-01:00",
            "2024-01-01T00:15:00",
            "2023-02-29T00:00:00Z");

    /** Where doubles begin to skip integers, an id, and the ends of the signed and unsigned ranges. */
    private static final List<BigInteger> LANDMARKS = List.of(
            BigInteger.TWO.pow(53),
            new BigInteger("1234567890123456789"),
            BigInteger.TWO.pow(63),
            BigInteger.TWO.pow(63).negate(),
            BigInteger.TWO.pow(64));

    /** Two hold only numbers, since such a column has a form of its own. */
    private static final List<String> FIELDS = List.of("n", "id", "x", "y", "o.z");

    private static final List<String> OPERATORS =
            List.of("or", "and", "==", "!=", "<", "<=", ">", ">=", "in", "+", "-", "*", "/", "%", "==", "<", "in");

    private final Random random;

    /** {@code fields} is null where the attributes are absent or not JSON. */
    record Attributes(String json, @Nullable Map<String, Object> fields) {}

    /** {@code value} is empty where a field is missing. */
    record Formula(String text, Function<Map<String, Object>, Optional<Object>> value) {
        boolean passes(Attributes attributes) {
            return attributes.fields() != null
                    && value.apply(attributes.fields())
                            .filter(PlainRules::truth)
                            .isPresent();
        }
    }

    Reference(Random random) {
        this.random = random;
    }

    Attributes attributes() {
        if (random.nextInt(10) == 0) {
            return new Attributes(pick(List.of("", "{\"n\":1")), null);
        }
        Map<String, Object> fields = new HashMap<>();
        var json = new StringJoiner(",", "{", "}");
        for (String field : FIELDS) {
            String member = field.equals("o.z") ? "\"o\":{\"z\":%s}" : "\"" + field + "\":%s";
            if (random.nextInt(6) > 0) {
                Object value = valueOf(field);
                fields.put(field, value);
                String spelling = spell(value);
                json.add(member.formatted(
                        spelling.replace("null", pick(List.of("null", "NaN", "Infinity", "-Infinity")))));
            } else if (random.nextInt(4) == 0) {
                json.add(member.formatted(pick(List.of("{}", "[0,{\"a\":NaN}]", "[[{}]]"))));
            }
        }
        return new Attributes(json.toString(), fields);
    }

    Formula formula(int depth) {
        String name = pick(FIELDS);
        return switch (depth == 0 ? random.nextInt(2) : random.nextInt(13)) {
            case 0 -> {
                Object constant = value(1);
                yield new Formula(spell(constant), _ -> Optional.of(constant));
            }
            case 1 -> new Formula("." + name, fields -> Optional.ofNullable(fields.get(name)));
            case 2 -> {
                Formula inner = formula(depth - 1);
                yield new Formula(
                        "!" + inner.text, fields -> inner.value.apply(fields).map(value -> !PlainRules.truth(value)));
            }
            case 3, 4 -> {
                Formula fallback = formula(depth - 1);
                yield new Formula(
                        "(.%s ?? %s)".formatted(name, fallback.text),
                        fields -> Optional.ofNullable(fields.get(name))
                                .filter(value -> value != NULL)
                                .or(() -> fallback.value.apply(fields)));
            }
            case 5 -> chain(depth, pick(List.of("<", ">")));
            default -> binary(formula(random.nextInt(depth)), pick(OPERATORS), formula(random.nextInt(depth)));
        };
    }

    private Formula chain(int depth, String direction) {
        Formula left = formula(random.nextInt(depth));
        var text = new StringBuilder(left.text);
        Formula meaning = new Formula("true", _ -> Optional.of(true));
        for (int links = 2 + random.nextInt(2); links > 0; links--) {
            String operator = direction + pick(List.of("", "="));
            Formula right = formula(random.nextInt(depth));
            text.append(" %s %s".formatted(operator, right.text));
            meaning = binary(meaning, "and", binary(left, operator, right));
            left = right;
        }
        return new Formula("(" + text + ")", meaning.value);
    }

    private static Formula binary(Formula left, String operator, Formula right) {
        return new Formula(
                "(%s %s %s)".formatted(left.text, operator, right.text),
                fields -> left.value
                        .apply(fields)
                        .flatMap(a -> right.value.apply(fields).map(b -> PlainRules.apply(a, operator, b))));
    }

    private static String spell(Object value) {
        return switch (value) {
            case String text -> '"' + text + '"';
            case List<?> items -> items.stream().map(Reference::spell).collect(Collectors.joining(",", "[", "]"));
            default -> value == NULL ? "null" : value.toString();
        };
    }

    private Object valueOf(String field) {
        return switch (field) {
            case "n" -> random.nextInt(400) / 8.0 - 5;
            case "id" -> largeInteger();
            default -> value(2);
        };
    }

    /** With arrays nested up to that depth. */
    private Object value(int depth) {
        return switch (random.nextInt(depth > 0 ? 0 : 3, 16)) {
            case 0, 1, 2 ->
                Stream.generate(() -> value(depth - 1)).limit(random.nextInt(4)).toList();
            case 3, 4 -> largeInteger();
            case 5 ->
                random.nextBoolean()
                        ? largeInteger().toString()
                        : (Object) largeInteger().doubleValue();
            case 6, 7 -> pick(TIMES);
            case 8, 9, 10, 11 -> pick(STRINGS);
            default -> pick(SMALL);
        };
    }

    private BigInteger largeInteger() {
        int step = random.nextInt(4) > 0 ? random.nextInt(-2, 3) : 512 * random.nextInt(-3, 4) + random.nextInt(-1, 2);
        return pick(LANDMARKS).add(BigInteger.valueOf(step));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
