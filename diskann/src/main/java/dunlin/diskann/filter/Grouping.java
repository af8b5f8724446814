package dunlin.diskann.filter;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.FieldReader;
import dunlin.diskann.filter.value.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Limits how many results may have the same value of one attribute. Elements where it is missing or null are in no group.
 * Values of different kinds are in different groups, even where {@code ==} holds.
 *
 * @param field a filter that is one field and nothing else, or one from {@link #fieldAt}
 */
public record Grouping(Filter field, int limit) {
    /** Whether a filter is fit to be the field. */
    public static boolean isField(Filter filter) {
        return filter.condition() instanceof Condition.Formula(Expression.Field _, var _);
    }

    /** A field of any name. */
    public static Filter fieldAt(FieldPath path) {
        String keys = path.names().stream()
                .map(key -> '"' + new String(JsonStringEncoder.getInstance().quoteAsString(key)) + '"')
                .collect(Collectors.joining(","));
        Bytes exists = Bytes.utf8("{\"field\":[" + keys + "],\"exists\":true}");
        return Filter.parseCondition(exists, Integer.MAX_VALUE, Integer.MAX_VALUE);
    }

    public Tally tally() {
        return new Tally(this);
    }

    /** Counts the results of one search by group. For one thread. */
    public static final class Tally {
        final Filter field;

        private final int limit;
        private final FieldReader reader;
        private final Map<Value, Integer> counts = new HashMap<>();

        private Tally(Grouping grouping) {
            field = grouping.field;
            limit = grouping.limit;
            reader = new FieldReader(List.of(field.fields().getLast()));
        }

        /** Counts an element, unless its group is full. */
        public boolean admit(Bytes attributes) {
            Value value = reader.read(attributes)[0];
            return value == null
                    || value instanceof Value.Null
                    || !value.isPlain()
                    || counts.merge(value, 1, Integer::sum) <= limit;
        }

        boolean isFull(Value value) {
            return counts.getOrDefault(value, 0) >= limit;
        }
    }
}
