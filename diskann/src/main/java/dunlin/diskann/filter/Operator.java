package dunlin.diskann.filter;

/** The binary operators. Where one spelling begins with another, the longer comes first. */
enum Operator {
    OR(0, "or", "||"),
    AND(1, "and", "&&"),
    EQUAL(2, "=="),
    NOT_EQUAL(2, "!="),
    AT_MOST(2, "<="),
    AT_LEAST(2, ">="),
    LESS(2, "<"),
    GREATER(2, ">"),
    IN(2, "in"),
    POWER(5, "**"),
    PLUS(3, "+"),
    MINUS(3, "-"),
    TIMES(4, "*"),
    DIVIDE(4, "/"),
    REMAINDER(4, "%");

    private final int precedence;
    private final String spelling;
    private final String alias;

    Operator(int precedence, String spelling) {
        this(precedence, spelling, spelling);
    }

    Operator(int precedence, String spelling, String alias) {
        this.precedence = precedence;
        this.spelling = spelling;
        this.alias = alias;
    }

    int precedence() {
        return precedence;
    }

    String spelling() {
        return spelling;
    }

    String alias() {
        return alias;
    }

    /** The comparison that gives the same answer with its sides swapped. */
    Operator mirrored() {
        return switch (this) {
            case LESS -> GREATER;
            case GREATER -> LESS;
            case AT_MOST -> AT_LEAST;
            case AT_LEAST -> AT_MOST;
            case EQUAL, NOT_EQUAL -> this;
            default -> throw new IllegalStateException(this + " has no mirror");
        };
    }

    double calculate(double left, double right) {
        return switch (this) {
            case PLUS -> left + right;
            case MINUS -> left - right;
            case TIMES -> left * right;
            case DIVIDE -> left / right;
            case REMAINDER -> remainder(left, right);
            case POWER -> power(left, right);
            default -> throw new IllegalStateException(this + " is not arithmetic");
        };
    }

    boolean holds(double left, double right) {
        return switch (this) {
            case EQUAL -> left == right;
            case NOT_EQUAL -> left != right;
            case LESS -> left < right;
            case AT_MOST -> left <= right;
            case GREATER -> left > right;
            case AT_LEAST -> left >= right;
            default -> throw new IllegalStateException(this + " does not compare numbers");
        };
    }

    boolean holds(Value left, Value right) {
        return switch (this) {
            case EQUAL -> left.isEqualTo(right);
            case NOT_EQUAL -> !left.isEqualTo(right);
            case IN -> right.contains(left);
            default ->
                (left instanceof Text a && right instanceof Text b && !a.numeric() && !b.numeric())
                        ? holds(a.bytes().compareTo(b.bytes()), 0)
                        : holds(left.number(), right.number());
        };
    }

    /** The remainder of doubles is a library call, several times slower than that of the usual small integers. */
    private static double remainder(double left, double right) {
        int dividend = (int) left;
        int divisor = (int) right;
        return dividend == left && divisor == right && dividend > 0 && divisor > 0 ? dividend % divisor : left % right;
    }

    /** Redis follows C, which answers 1 in two cases where Java answers NaN. */
    private static double power(double base, double exponent) {
        return base == 1 || (base == -1 && Double.isInfinite(exponent)) ? 1 : Math.pow(base, exponent);
    }
}
