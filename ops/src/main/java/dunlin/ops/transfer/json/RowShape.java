package dunlin.ops.transfer.json;

import dunlin.ops.transfer.column.Columns;
import dunlin.ops.transfer.column.IdSigns;
import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.record.Entry;
import dunlin.ops.transfer.record.Value;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.JsonText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the text of a row into its fields. A row is an object, a vector, or an array that stands for a row of a table. */
final class RowShape {
    /** How many rows are looked at for ids among the components. */
    static final int SAMPLE = 32;

    private static final String VECTOR = "vector";

    private final List<String> names;
    private final boolean withVectors;
    private final boolean byColumn;

    /**
     * @param sample the first rows
     * @param names of an array's items, or none if the file gives none
     */
    RowShape(List<String> sample, List<String> names, ReadOptions options, boolean withVectors) {
        this.withVectors = withVectors;
        List<String> first =
                sample.isEmpty() || !sample.getFirst().startsWith("[") ? List.of() : JsonText.items(sample.getFirst());
        boolean mixed =
                first.size() > 1 && (isWord(first.getFirst()) || first.stream().anyMatch(item -> item.startsWith("[")));
        byColumn = !first.isEmpty()
                && (mixed || !names.isEmpty() || options.idColumn() != null || options.vectorColumn() != null);
        List<String> numbered = IntStream.rangeClosed(1, first.size())
                .mapToObj(Integer::toString)
                .collect(Collectors.toList());
        if (mixed && options.idColumn() == null && !first.getFirst().startsWith("[")) {
            if (names.isEmpty()) {
                refuseOtherIds(sample);
            }
            numbered.set(0, "id");
        }
        this.names = names.isEmpty() ? numbered : names;
        if (!byColumn && !first.isEmpty() && withVectors) {
            refuseIds(sample);
        }
    }

    Entry entry(@Nullable Value key, String json, long position) {
        Map<String, Value> fields = new LinkedHashMap<>();
        if (json.startsWith("{")) {
            JsonText.fields(json).forEach((name, value) -> fields.put(name, new Value.Json(value)));
        } else if (byColumn && json.startsWith("[")) {
            List<String> items = JsonText.items(json);
            if (items.size() != names.size()) {
                throw new Misfit("the row has " + items.size() + " items, but the first has " + names.size());
            }
            IntStream.range(0, items.size()).forEach(i -> fields.put(names.get(i), new Value.Json(items.get(i))));
        } else if (!withVectors) {
            fields.put("id", new Value.Json(json));
        } else if (json.startsWith("[") || (key != null && json.startsWith("\""))) {
            fields.put(VECTOR, new Value.Json(json));
        } else {
            throw new Misfit(Quoted.of(json) + " is neither a JSON object nor an array of numbers");
        }
        return new Entry(key, fields, position);
    }

    private static boolean isWord(String json) {
        return json.startsWith("\"") && !Decimals.isNumber(JsonText.scalar(json).strip());
    }

    /** The first item is not taken for the id if it repeats while another text does not. */
    private static void refuseOtherIds(List<String> sample) {
        List<TableLine> lines = lines(sample);
        if (lines.size() < 2) {
            return;
        }
        Columns columns = Columns.unnamed(lines);
        IntPredicate distinct = column -> Set.copyOf(columns.values(column)).size() == lines.size();
        for (int column = 1; column < columns.size() && !distinct.test(0); column++) {
            if (distinct.test(column) && columns.values(column).stream().allMatch(RowShape::isWord)) {
                throw new Misfit("the first item repeats, so it may not be the id; give --id-column 1 or --id-column "
                        + (column + 1));
            }
        }
    }

    private static List<TableLine> lines(List<String> sample) {
        return sample.stream()
                .filter(row -> row.startsWith("[") && JsonText.isStructure(row))
                .map(row -> TableLine.of(0, JsonText.items(row).toArray(String[]::new)))
                .toList();
    }

    /** JavaScript writes 1.0 as 1, so two rows prove nothing. */
    private static void refuseIds(List<String> sample) {
        List<TableLine> lines = lines(sample);
        if (lines.size() > 2) {
            Columns columns = Columns.unnamed(lines);
            IdSigns.refuseAmong(
                    columns, IntStream.range(0, columns.size()).boxed().toList());
        }
    }
}
