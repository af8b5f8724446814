package dunlin.ops.transfer.table;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.column.Columns;
import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.value.Attributes;
import dunlin.ops.transfer.value.Decimals.Mark;
import dunlin.ops.transfer.value.JsonText;
import dunlin.ops.transfer.value.UsualNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a row's other cells into typed attributes. An empty cell gives no attribute. */
final class AttributeColumns {
    private record Column(int place, String name, CellType type) {}

    private final List<Column> typed = new ArrayList<>();
    private final int whole;
    private final boolean exported;
    private final Origin origin;
    private final Notes notes;

    AttributeColumns(
            Columns columns, List<Integer> places, Mark mark, ReadOptions options, Origin origin, Notes notes) {
        this.origin = origin;
        this.notes = notes;
        exported = ExportedCell.marks(columns);
        int named = columns.find(List.of(UsualNames.ATTRIBUTES));
        whole = places.contains(named)
                        && (exported || columns.values(named).stream().allMatch(cell -> cell.startsWith("{")))
                ? named
                : -1;
        List<Integer> text = columns.select(options.textColumns());
        Set<String> names = new HashSet<>();
        for (int place : places) {
            String name = nameOf(columns, place, options);
            if (!names.add(name)) {
                throw new Misfit("two columns are named " + Quoted.of(name));
            }
            if (place != whole) {
                typed.add(new Column(
                        place, name, text.contains(place) ? CellType.TEXT : CellType.of(columns.values(place), mark)));
            }
        }
    }

    /** Null if the table has no column of attributes. */
    @Nullable
    Bytes read(TableLine line) {
        if (typed.isEmpty() && whole < 0) {
            return null;
        }
        var attributes = new Attributes();
        attributes.setWhole(whole < 0 ? Bytes.EMPTY : wholeCell(line));
        for (Column column : typed) {
            String cell = line.cell(column.place());
            if (!cell.isBlank()) {
                attributes.add(column.name(), toJson(column, cell, line));
            }
        }
        return attributes.toBytes();
    }

    String describe() {
        List<String> parts = new ArrayList<>();
        if (whole >= 0) {
            parts.add("from " + Quoted.of(UsualNames.ATTRIBUTES));
        }
        typed.forEach(column -> parts.add(column.name() + " (" + column.type().word + ")"));
        return parts.isEmpty() ? "no attributes" : "attributes " + String.join(", ", parts);
    }

    private Bytes wholeCell(TableLine line) {
        if (exported) {
            return ExportedCell.decode(line.cell(whole));
        }
        String cell = line.value(whole);
        String json = cell.isEmpty() ? "" : cell.startsWith("{") ? CellType.JSON.toJson(cell) : null;
        if (json == null || json.startsWith("[")) {
            throw new Misfit("the attributes " + Quoted.of(cell) + " are not a JSON object");
        }
        return Bytes.utf8(json);
    }

    private String toJson(Column column, String cell, TableLine line) {
        String json = column.type().toJson(cell);
        if (json != null) {
            return json;
        }
        notes.example(
                "cells kept as text",
                () -> origin.describe(
                        line.number(),
                        "kept " + Quoted.of(cell) + " as text, though " + column.name() + " is otherwise of the type "
                                + column.type().word));
        return JsonText.quote(cell);
    }

    /** Capitals in a header are a matter of looks, but those in a name such as createdAt are part of it. */
    private static String nameOf(Columns columns, int place, ReadOptions options) {
        String name = columns.names().get(place);
        if (name.isEmpty()) {
            return "column" + (place + 1);
        }
        boolean camelCase = name.matches("(?s).*\\p{Ll}\\p{Lu}.*");
        return options.keepCase() || camelCase ? name : name.toLowerCase(Locale.ROOT);
    }
}
