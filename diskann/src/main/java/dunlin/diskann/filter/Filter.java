package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A parsed filter expression. Immutable. Two filters are equal if their texts are. */
public final class Filter {
    private final Bytes text;
    private final Expression expression;
    private final List<FieldPath> fields;

    private Filter(Bytes text, Expression expression, List<FieldPath> fields) {
        this.text = text;
        this.expression = expression;
        this.fields = fields;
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
        var parser = new Parser(new Scanner(text), maxDepth);
        Expression expression = parser.parse();
        return new Filter(text, expression, parser.fields());
    }

    /** The most heap that a filter takes once it is parsed, by the length of its text. */
    public static long heapBytes(int textBytes) {
        return 48L * textBytes;
    }

    public Bytes text() {
        return text;
    }

    /** The places of the attributes that match. */
    public BitSet matches(List<Bytes> attributes) {
        return BitSet.valueOf(new AttributeColumns().matches(this, new ListedAttributes(attributes)));
    }

    Expression expression() {
        return expression;
    }

    /** What {@link Expression.Field#index} refers to. The first is always {@link FieldPath#DOCUMENT}. */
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
        return text.toString();
    }
}
