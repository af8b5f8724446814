package dunlin.diskann.filter.value;

import org.jspecify.annotations.Nullable;

/**
 * The arithmetic operators. A result is exact if it and both operands are {@linkplain Numeric#isInteger integers}, and
 * is otherwise that of floating point. Nothing wraps around.
 */
public final class Arithmetic {
    private Arithmetic() {}

    public static Numeric apply(Operator operator, Numeric left, Numeric right) {
        Numeric exact = left.isInteger() && right.isInteger() ? onIntegers(operator, left, right) : null;
        return exact != null ? exact : Numeric.of(onDoubles(operator, left.nearest(), right.nearest()));
    }

    /** Row by row. It works on plain doubles, unless an operand or a result is too large for them to be exact. */
    public static Numbers apply(Operator operator, Numbers left, Numbers right) {
        int size = left.size();
        var result = new Numbers(size);
        boolean rounded = left.hasResidues() || right.hasResidues();
        if (!rounded) {
            for (int row = 0; row < size; row++) {
                double number = onDoubles(operator, left.nearest(row), right.nearest(row));
                result.set(row, number);
                rounded |= Numeric.mayBeRoundedInteger(number);
            }
        }
        if (rounded) {
            for (int row = 0; row < size; row++) {
                result.set(row, apply(operator, left.at(row), right.at(row)));
            }
        }
        return result;
    }

    private static double onDoubles(Operator operator, double left, double right) {
        return switch (operator) {
            case PLUS -> left + right;
            case MINUS -> left - right;
            case TIMES -> left * right;
            case DIVIDE -> left / right;
            case REMAINDER -> remainder(left, right);
            case POWER -> power(left, right);
            default -> throw new IllegalStateException(operator + " is not arithmetic");
        };
    }

    /** The remainder of doubles is a library call, several times slower than that of the usual small integers. */
    private static double remainder(double left, double right) {
        int dividend = (int) left;
        int divisor = (int) right;
        return dividend == left && divisor == right && dividend > 0 && divisor > 0 ? dividend % divisor : left % right;
    }

    private static double power(double base, double exponent) {
        // NaN may stand for a word or a null, of which not even the power 0 is a number.
        if (Double.isNaN(base) || Double.isNaN(exponent)) {
            return Double.NaN;
        }
        // Redis follows C, which answers 1 here where Java answers NaN.
        return Math.abs(base) == 1 && Double.isInfinite(exponent) ? 1 : Math.pow(base, exponent);
    }

    /** Null if the result is no integer, or too large. */
    private static @Nullable Numeric onIntegers(Operator operator, Numeric left, Numeric right) {
        long a = left.magnitude();
        long b = right.magnitude();
        boolean signsDiffer = left.isNegative() != right.isNegative();
        return switch (operator) {
            case PLUS -> signsDiffer ? difference(left.isNegative(), a, b) : sum(left.isNegative(), a, b);
            case MINUS -> signsDiffer ? sum(left.isNegative(), a, b) : difference(left.isNegative(), a, b);
            case TIMES -> Math.unsignedMultiplyHigh(a, b) == 0 ? Numeric.integer(signsDiffer, a * b) : null;
            case DIVIDE ->
                b != 0 && Long.remainderUnsigned(a, b) == 0
                        ? Numeric.integer(signsDiffer, Long.divideUnsigned(a, b))
                        : null;
            case REMAINDER -> b != 0 ? Numeric.integer(left.isNegative(), Long.remainderUnsigned(a, b)) : null;
            case POWER -> right.isNegative() && a != 1 ? null : integerPower(left.isNegative(), a, b);
            default -> throw new IllegalStateException(operator + " is not arithmetic");
        };
    }

    private static @Nullable Numeric sum(boolean negative, long a, long b) {
        return Long.compareUnsigned(a + b, a) < 0 ? null : Numeric.integer(negative, a + b);
    }

    private static Numeric difference(boolean negative, long a, long b) {
        return Long.compareUnsigned(a, b) >= 0 ? Numeric.integer(negative, a - b) : Numeric.integer(!negative, b - a);
    }

    private static @Nullable Numeric integerPower(boolean negative, long base, long exponent) {
        // By the 64th factor a base of 0 or 1 has settled, and any other has overflowed.
        long factors = Long.compareUnsigned(exponent, Long.SIZE) < 0 ? exponent : Long.SIZE;
        long product = 1;
        for (long i = 0; i < factors; i++) {
            if (Math.unsignedMultiplyHigh(product, base) != 0) {
                return null;
            }
            product *= base;
        }
        return Numeric.integer(negative && (exponent & 1) == 1, product);
    }
}
