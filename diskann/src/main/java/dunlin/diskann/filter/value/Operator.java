package dunlin.diskann.filter.value;

/** The binary operators. Where one spelling begins with another, the longer comes first. */
public enum Operator {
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

    public int precedence() {
        return precedence;
    }

    public String spelling() {
        return spelling;
    }

    public String alias() {
        return alias;
    }

    /** The comparison that gives the same answer with its sides swapped. */
    public Operator mirrored() {
        return switch (this) {
            case LESS -> GREATER;
            case GREATER -> LESS;
            case AT_MOST -> AT_LEAST;
            case AT_LEAST -> AT_MOST;
            case EQUAL, NOT_EQUAL -> this;
            default -> throw new IllegalStateException(this + " has no mirror");
        };
    }

    /** Whether it is {@code <} or {@code <=}. */
    boolean ascends() {
        return this == LESS || this == AT_MOST;
    }

    /** Whether {@code a previous b this c} compares b with c, as in mathematics, and not the first result with c. */
    public boolean chainsAfter(Operator previous) {
        return (ascends() && previous.ascends()) || (descends() && previous.descends());
    }

    private boolean descends() {
        return this == GREATER || this == AT_LEAST;
    }

    public boolean holds(double left, double right) {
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

    public boolean holds(Value left, Value right) {
        return switch (this) {
            case EQUAL -> left.isEqualTo(right);
            case NOT_EQUAL -> !left.isEqualTo(right);
            case IN -> right.contains(left);
            default -> {
                if (left instanceof Text a && right instanceof Text b) {
                    yield holds(a.orderAgainst(b), 0);
                }
                Numeric a = left.number();
                Numeric b = right.number();
                yield !a.isNaN() && !b.isNaN() && holds(a.compareTo(b), 0);
            }
        };
    }
}
