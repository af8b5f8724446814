package dunlin.diskann;

import java.math.BigDecimal;
import java.util.Comparator;

/**
 * A value of a field, and how many elements have it.
 *
 * @param value a string's UTF-8, or the JSON of a number or a boolean. Equal numbers have one spelling
 */
public record Facet(Kind kind, Bytes value, long count) {
    /** The most different values that are counted in one set or partition. */
    public static final int MAX_DIFFERENT = 1_000_000;

    /** Ties go by kind, and then by value. */
    public static final Comparator<Facet> MOST_FREQUENT_FIRST = Comparator.comparingLong(Facet::count)
            .reversed()
            .thenComparing(Facet::kind)
            .thenComparing(Facet::compareValues);

    /** What JSON makes of the value. */
    public enum Kind {
        BOOLEAN,
        NUMBER,
        STRING
    }

    public Facet withCount(long newCount) {
        return new Facet(kind, value, newCount);
    }

    private int compareValues(Facet other) {
        return kind == Kind.NUMBER
                ? new BigDecimal(value.toString()).compareTo(new BigDecimal(other.value.toString()))
                : value.compareTo(other.value);
    }
}
