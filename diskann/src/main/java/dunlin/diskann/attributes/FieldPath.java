package dunlin.diskann.attributes;

import dunlin.diskann.filter.value.Array;
import dunlin.diskann.filter.value.Struct;
import dunlin.diskann.filter.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The object keys that lead from the top of the attributes to a value. */
public record FieldPath(List<String> names) {
    /** The attributes as a whole. It is present wherever they are JSON, and its value means nothing. */
    public static final FieldPath DOCUMENT = new FieldPath(List.of());

    /** What a user is told a path must be. */
    public static final String EXPECTED = "a dotted path such as author.name, or an array of keys";

    /** Reads keys with dots between them, and perhaps one before as in a filter. It is empty if one of the keys is. */
    public static Optional<FieldPath> dotted(String text) {
        List<String> names =
                List.of(text.substring(text.startsWith(".") ? 1 : 0).split("\\.", -1));
        return names.contains("") ? Optional.empty() : Optional.of(new FieldPath(names));
    }

    /** The text that {@link #dotted} reads as this path, if there is one. */
    public Optional<String> toDotted() {
        return Optional.of(String.join(".", names)).filter(text -> dotted(text).equals(Optional.of(this)));
    }

    /** Follows the path from a value. Through an array it gathers what it finds in each member. */
    public @Nullable Value in(Value start) {
        return follow(start, 0);
    }

    private @Nullable Value follow(@Nullable Value value, int step) {
        if (step == names.size()) {
            return value;
        }
        if (value instanceof Struct object) {
            return follow(object.get(names.get(step)), step + 1);
        }
        if (!(value instanceof Array array)) {
            return null;
        }
        List<Value> found = new ArrayList<>();
        for (Value item : array.items()) {
            Value reached = follow(item, step);
            if (reached != null) {
                found.add(reached);
            }
        }
        return found.isEmpty() ? null : Array.gathered(found);
    }
}
