package dunlin.ops.transfer.record;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Vector;
import dunlin.ops.transfer.column.Columns;
import dunlin.ops.transfer.column.VectorGuess;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.UsualNames;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a record's vector is.
 *
 * @param paths one that leads to a list, or one for each component
 */
record VectorFields(List<String> paths) {
    /** Finds a vector that is one field, by the first record alone. */
    static Optional<VectorFields> whole(Map<String, Value> fields, @Nullable String stated) {
        if (stated != null) {
            return Optional.of(new VectorFields(List.of(stated)))
                    .filter(_ -> !Nested.resolve(stated, fields).isEmpty());
        }
        List<String> names = List.copyOf(fields.keySet());
        int usual = UsualNames.find(UsualNames.VECTORS, names);
        if (usual >= 0 && !isNested(requireNonNull(fields.get(names.get(usual))))) {
            return Optional.of(new VectorFields(List.of(names.get(usual))));
        }
        List<String> all = Nested.vectors(fields);
        List<String> found = Stream.<Predicate<String>>of(
                        path -> Stream.of(path.split("\\.", -1)).anyMatch(UsualNames::isVector),
                        names::contains,
                        _ -> true)
                .map(test -> all.stream().filter(test).toList())
                .filter(some -> !some.isEmpty())
                .findFirst()
                .orElse(List.of());
        if (found.size() > 1) {
            throw new Misfit("cannot tell which field holds the vector; name it with --vector-column. The lists of"
                    + " numbers are " + UsualNames.list(found));
        }
        return found.isEmpty() ? Optional.empty() : Optional.of(new VectorFields(found));
    }

    /**
     * Finds a vector that has a field for each component, as in a table.
     *
     * @param taken the fields that are something else
     */
    static VectorFields spread(Columns columns, @Nullable String stated, List<String> taken) {
        List<Integer> places = stated != null
                ? columns.select(stated)
                : VectorGuess.among(
                        columns,
                        taken.stream().map(name -> columns.find(List.of(name))).toList());
        return new VectorFields(places.stream().map(columns.names()::get).toList());
    }

    /** Removes the vector from a record. */
    Vector take(Map<String, Value> fields) {
        if (paths.size() == 1) {
            return take(paths.getFirst(), fields).vector();
        }
        float[] components = new float[paths.size()];
        for (int i = 0; i < components.length; i++) {
            components[i] = Decimals.component(take(paths.get(i), fields).json());
        }
        return Vector.of(components);
    }

    String describe() {
        return Quoted.of(paths.getFirst()) + (paths.size() == 1 ? "" : " to " + Quoted.of(paths.getLast()));
    }

    static Misfit noSuchField(String name, Map<String, Value> fields) {
        return new Misfit("there is no field " + Quoted.of(name)
                + (fields.isEmpty() ? "" : " among " + UsualNames.list(List.copyOf(fields.keySet()))));
    }

    private static boolean isNested(Value value) {
        return !value.isVector() && value.json().matches("(?s)\\[?\\s*\\{.*");
    }

    private static Value take(String path, Map<String, Value> fields) {
        Value plain = fields.remove(path);
        if (plain != null) {
            return plain;
        }
        List<String> steps = Nested.resolve(path, fields);
        if (steps.isEmpty()) {
            throw noSuchField(path, fields);
        }
        return Nested.take(steps, fields);
    }
}
