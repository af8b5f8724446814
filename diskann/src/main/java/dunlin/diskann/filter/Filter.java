package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import dunlin.diskann.Language;
import dunlin.diskann.attributes.FieldPath;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses elements: by an expression, by a JSON condition, by their ids, or by several of those. Immutable. Two filters are
 * equal if their texts are.
 */
public final class Filter {
    private final List<Clause> clauses;
    private final Bytes text;
    private final Condition condition;
    private final List<FieldPath> fields;

    private Filter(List<Clause> clauses, Condition condition) {
        this.clauses = clauses;
        this.condition = condition;
        text = Clause.encode(clauses);
        fields = condition.columns().distinct().toList();
    }

    /**
     * Parses the language of {@code docs/filters.md}.
     *
     * @param maxDepth how far parentheses, {@code not} and {@code ??} may nest
     * @throws FilterException if the text is malformed or past a limit
     */
    public static Filter parse(Bytes text, int maxBytes, int maxDepth) {
        if (text.length() > maxBytes) {
            throw FilterException.tooLarge(maxBytes, "longer than the limit of " + maxBytes + " bytes");
        }
        return of(new Clause(Clause.Kind.EXPRESSION, text), maxDepth);
    }

    /**
     * Parses the JSON of {@code docs/conditions.md}.
     *
     * @param maxDepth how far its objects and arrays may nest
     * @throws ConditionException if the text is malformed or past a limit
     */
    public static Filter parseCondition(Bytes json, int maxBytes, int maxDepth) {
        if (json.length() > maxBytes) {
            throw new ConditionException("", "is longer than the limit of " + maxBytes + " bytes", true);
        }
        if (AttributeJson.nestsDeeperThan(json, maxDepth)) {
            throw new ConditionException("", "is nested deeper than " + maxDepth + " levels", true);
        }
        Filter filter = of(new Clause(Clause.Kind.JSON, json), maxDepth);
        if (filter.fields.size() > Parser.MAX_FIELDS) {
            throw new ConditionException(
                    "", "has more than the limit of " + Parser.MAX_FIELDS + " different fields", true);
        }
        return filter;
    }

    public static Filter ofIds(Collection<Bytes> names) {
        return of(Clause.ofIds(Clause.Kind.IDS, names), 0);
    }

    public static Filter exceptIds(Collection<Bytes> names) {
        return of(Clause.ofIds(Clause.Kind.OTHER_IDS, names), 0);
    }

    /** Reads the {@link #text} of a filter that was within its limits. */
    public static Filter decode(Bytes text) {
        return Clause.decode(text).stream()
                .map(clause -> of(clause, Integer.MAX_VALUE))
                .reduce(Filter::and)
                .orElseThrow();
    }

    private static Filter of(Clause clause, int maxDepth) {
        return new Filter(List.of(clause), clause.parse(maxDepth));
    }

    /** The most heap that a filter takes once it is parsed, by the length of its text. */
    public static long heapBytes(int textBytes) {
        return 48L * textBytes;
    }

    /** Both must hold. Null holds for every element. */
    public Filter and(@Nullable Filter other) {
        return other == null
                ? this
                : new Filter(
                        Stream.concat(clauses.stream(), other.clauses.stream()).toList(),
                        new Condition.All(List.of(condition, other.condition)));
    }

    /** The expression, if the filter is one and nothing else. Otherwise it is bytes for {@link #decode}. */
    public Bytes text() {
        return text;
    }

    public boolean isExpression() {
        return Clause.isExpression(clauses);
    }

    /** The places of the attributes that match, as those of elements with no name in a set with no text setting. */
    public BitSet matches(List<Bytes> attributes) {
        return matches(Collections.nCopies(attributes.size(), Bytes.EMPTY), attributes, Language.STANDARD);
    }

    /** The places of the elements that match, in a set with this language. */
    public BitSet matches(List<Bytes> names, List<Bytes> attributes, Language language) {
        return BitSet.valueOf(
                new AttributeColumns(WordSource.of(language)).matches(this, new ListedAttributes(names, attributes)));
    }

    /** Whether one element matches, in a set with this language. */
    public boolean matches(Bytes name, Bytes attributes, Language language) {
        return matches(List.of(name), List.of(attributes), language).get(0);
    }

    Condition condition() {
        return condition;
    }

    /** Those whose columns it needs. */
    List<FieldPath> fields() {
        return fields;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Filter that && text.equals(that.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Override
    public String toString() {
        return clauses.stream().map(Clause::toString).collect(Collectors.joining(" and "));
    }
}
