package dunlin.diskann.filter;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * The operators of {@code docs/filters.md} worked out the plain way, with no code of the product. A value is a
 * {@link BigInteger}, a {@link Double}, a {@link Boolean}, an ASCII {@link String}, a {@link List} or {@link #NULL}.
 */
final class PlainRules {
    static final Object NULL = new Object();

    /** Stands in for infinity where numbers are compared as decimals. */
    private static final BigDecimal BEYOND_DOUBLES = BigDecimal.TEN.pow(400);

    private PlainRules() {}

    static Object apply(Object a, String operator, Object b) {
        return switch (operator) {
            case "or" -> truth(a) || truth(b);
            case "and" -> truth(a) && truth(b);
            case "==" -> equal(a, b);
            case "!=" -> !equal(a, b);
            case "<" -> order(a, b).orElse(1) < 0;
            case "<=" -> order(a, b).orElse(1) <= 0;
            case ">" -> order(a, b).orElse(-1) > 0;
            case ">=" -> order(a, b).orElse(-1) >= 0;
            case "in" ->
                b instanceof List<?> items
                        ? items.stream().anyMatch(item -> equal(a, item))
                        : a instanceof String part && b instanceof String whole && whole.contains(part);
            default ->
                number(a)
                        .flatMap(x -> number(b).map(y -> calculate(x, operator, y)))
                        .orElse(Double.NaN);
        };
    }

    static boolean truth(Object value) {
        return switch (value) {
            case String text -> !text.isEmpty();
            case List<?> _ -> true;
            default -> number(value).filter(number -> number.doubleValue() != 0).isPresent();
        };
    }

    /** Keeps an integer whose magnitude fits 64 bits, and rounds any other. */
    private static Number narrow(BigInteger integer) {
        return fits(integer) ? integer : (Number) integer.doubleValue();
    }

    private static boolean equal(Object a, Object b) {
        if (a instanceof List<?> x && b instanceof List<?> y) {
            return x.size() == y.size() && IntStream.range(0, x.size()).allMatch(i -> equal(x.get(i), y.get(i)));
        }
        return a == NULL || (a instanceof String && b instanceof String)
                ? a.equals(b)
                : order(a, b).orElse(1) == 0;
    }

    private static OptionalInt order(Object a, Object b) {
        Optional<Number> x = number(a);
        Optional<Number> y = number(b);
        if (x.isPresent() && y.isPresent()) {
            return OptionalInt.of(decimal(x.get()).compareTo(decimal(y.get())));
        }
        return a instanceof String s && b instanceof String t ? OptionalInt.of(textOrder(s, t)) : OptionalInt.empty();
    }

    private static int textOrder(String a, String b) {
        try {
            return a.contains("T") && b.contains("T")
                    ? OffsetDateTime.timeLineOrder().compare(OffsetDateTime.parse(a), OffsetDateTime.parse(b))
                    : a.compareTo(b);
        } catch (DateTimeParseException notTimes) {
            return a.compareTo(b);
        }
    }

    private static Optional<Number> number(Object value) {
        return switch (value) {
            case BigInteger integer -> Optional.of(narrow(integer));
            case Double real when !real.isNaN() -> Optional.of(real + 0.0);
            case Boolean flag -> Optional.of(flag ? BigInteger.ONE : BigInteger.ZERO);
            case String text when text.matches("-?\\d+") -> number(new BigInteger(text));
            case String text when text.matches("-?\\d+\\.\\d+") -> number(Double.valueOf(text));
            case String text when text.equals("inf") -> number(Double.POSITIVE_INFINITY);
            default -> Optional.empty();
        };
    }

    private static Number calculate(Number a, String operator, Number b) {
        Optional<BigInteger> exact = integer(a).flatMap(x -> integer(b).flatMap(y -> exactly(x, operator, y)));
        if (exact.isPresent() && fits(exact.get())) {
            return exact.get();
        }
        double x = a.doubleValue();
        double y = b.doubleValue();
        return switch (operator) {
            case "+" -> x + y;
            case "-" -> x - y;
            case "*" -> x * y;
            case "/" -> x / y;
            default -> x % y;
        };
    }

    private static Optional<BigInteger> exactly(BigInteger a, String operator, BigInteger b) {
        return switch (operator) {
            case "+" -> Optional.of(a.add(b));
            case "-" -> Optional.of(a.subtract(b));
            case "*" -> Optional.of(a.multiply(b));
            case "/" -> b.signum() != 0 && a.remainder(b).signum() == 0 ? Optional.of(a.divide(b)) : Optional.empty();
            default -> b.signum() != 0 ? Optional.of(a.remainder(b)) : Optional.empty();
        };
    }

    private static Optional<BigInteger> integer(Number number) {
        BigInteger whole = decimal(number).toBigInteger();
        return fits(whole) && decimal(whole).compareTo(decimal(number)) == 0 ? Optional.of(whole) : Optional.empty();
    }

    private static boolean fits(BigInteger integer) {
        return integer.abs().bitLength() <= 64;
    }

    private static BigDecimal decimal(Number number) {
        if (number instanceof BigInteger integer) {
            return new BigDecimal(integer);
        }
        double real = number.doubleValue();
        if (Double.isInfinite(real)) {
            return real > 0 ? BEYOND_DOUBLES : BEYOND_DOUBLES.negate();
        }
        return new BigDecimal(real);
    }
}
