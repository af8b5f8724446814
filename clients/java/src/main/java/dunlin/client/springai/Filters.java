package dunlin.client.springai;

import dunlin.client.Where;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.vectorstore.filter.Filter;

/** Translates Spring AI's filter expressions. */
final class Filters {
    private Filters() {}

    static Where translate(Filter.@Nullable Operand operand) {
        if (operand instanceof Filter.Group group) {
            return translate(group.content());
        }
        if (!(operand instanceof Filter.Expression test)) {
            throw new IllegalArgumentException("expected an expression in the filter, but found " + operand);
        }
        return switch (test.type()) {
            case AND -> translate(test.left()).and(translate(test.right()));
            case OR -> translate(test.left()).or(translate(test.right()));
            case NOT -> Where.not(translate(test.left()));
            case EQ, IN -> field(test).in(values(test));
            case NE, NIN -> Where.not(field(test).in(values(test)));
            case GT -> field(test).gt(value(test));
            case GTE -> field(test).gte(value(test));
            case LT -> field(test).lt(value(test));
            case LTE -> field(test).lte(value(test));
            case ISNULL -> Where.not(field(test).exists());
            case ISNOTNULL -> field(test).exists();
        };
    }

    /** The parser of filters leaves the quotes around a key. */
    private static Where.Field field(Filter.Expression test) {
        if (test.left() instanceof Filter.Key key) {
            return Where.key(key.key().replaceFirst("(?s)^(['\"])(.*)\\1$", "$2"));
        }
        throw new IllegalArgumentException("expected a key in the filter, but found " + test.left());
    }

    private static Object value(Filter.Expression test) {
        if (test.right() instanceof Filter.Value value) {
            return value.value();
        }
        throw new IllegalArgumentException("expected a value in the filter, but found " + test.right());
    }

    private static Collection<?> values(Filter.Expression test) {
        return value(test) instanceof Collection<?> several ? several : List.of(value(test));
    }
}
