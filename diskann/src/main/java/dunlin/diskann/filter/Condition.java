package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What an element must satisfy. Both a filter expression and a JSON condition are parsed into this. */
sealed interface Condition {
    record All(List<Condition> parts) implements Condition {}

    record Any(List<Condition> parts) implements Condition {}

    record Not(Condition part) implements Condition {}

    record Ids(Set<Bytes> names) implements Condition {}

    /** It is false where the field is missing. */
    record Test(FieldPath field, ValueTest test) implements Condition {}

    /** An expression. {@link Expression.Field#index} refers to the fields, of which the first is {@link FieldPath#DOCUMENT}. */
    record Formula(Expression expression, List<FieldPath> fields) implements Condition {}

    /** The fields whose columns it needs, each as often as it names them. */
    default Stream<FieldPath> columns() {
        return switch (this) {
            case All(List<Condition> parts) -> parts.stream().flatMap(Condition::columns);
            case Any(List<Condition> parts) -> parts.stream().flatMap(Condition::columns);
            case Not(Condition part) -> part.columns();
            case Ids _ -> Stream.empty();
            case Test test -> Stream.of(test.field());
            case Formula formula -> formula.fields().stream();
        };
    }
}
