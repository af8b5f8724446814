package dunlin.ops.transfer.table;

import static java.util.Objects.requireNonNullElse;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.column.Columns;
import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.column.VectorGuess;
import dunlin.ops.transfer.row.CarriedExpiry;
import dunlin.ops.transfer.row.CarriedSettings;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Notes;
import dunlin.ops.transfer.row.Origin;
import dunlin.ops.transfer.row.Padding;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.row.Row;
import dunlin.ops.transfer.value.Decimals.Mark;
import dunlin.ops.transfer.value.UsualNames;
import dunlin.ops.transfer.value.VectorText;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which columns of a table are what, by the flags, the header and the first rows. */
final class TableLayout {
    private final Columns columns;
    private final boolean hasHeader;
    private final int id;
    private final int settings;
    private final int expiry;
    private final @Nullable VectorColumns vector;
    private final AttributeColumns attributes;

    TableLayout(TableHead head, Dialect dialect, ReadOptions options, boolean withVectors, Origin origin, Notes notes) {
        TableLine header = head.header();
        columns = header == null ? Columns.unnamed(head.rows()) : new Columns(TableHead.names(header), head.rows());
        hasHeader = header != null;
        settings = columns.find(List.of(CarriedSettings.FIELD));
        expiry = columns.find(List.of(CarriedExpiry.FIELD));
        List<Integer> stated =
                withVectors && options.vectorColumn() != null ? columns.select(options.vectorColumn()) : List.of();
        id = options.idColumn() == null ? guessId(stated, withVectors) : columns.require(options.idColumn());
        List<Integer> kept = options.attributeColumns() == null ? null : columns.select(options.attributeColumns());
        List<Integer> taken = new ArrayList<>(List.of(id, settings, expiry));
        taken.addAll(requireNonNullElse(kept, List.of()));
        IntStream.range(0, columns.size()).filter(this::isSpacer).forEach(taken::add);
        List<Integer> components = !withVectors || !stated.isEmpty() ? stated : VectorGuess.among(columns, taken);
        vector = withVectors ? new VectorColumns(columns, components, dialect, options) : null;
        Mark mark = options.decimalComma() ? Mark.COMMA : vector == null ? Mark.NONE : vector.mark();
        if (kept == null) {
            Set<Integer> used = new HashSet<>(components);
            kept = IntStream.range(0, columns.size())
                    .filter(column -> column != id && column != settings && column != expiry && !used.contains(column))
                    .boxed()
                    .toList();
        }
        attributes = new AttributeColumns(columns, kept, mark, options, origin, notes);
    }

    String describe() {
        return (id < 0 ? "no ids" : "ids from " + columns.label(id))
                + (vector == null ? "" : "; vectors from " + vector.describe()) + "; " + attributes.describe();
    }

    boolean isComment(TableLine line) {
        return columns.size() > 1 && line.width() == 1 && line.value(0).startsWith("#");
    }

    Optional<CarriedSettings> settings(TableLine line) {
        return settings < 0 || line.value(settings).isEmpty()
                ? Optional.empty()
                : Optional.of(CarriedSettings.parse(line.value(settings)));
    }

    Row row(TableLine line) {
        // A spreadsheet may leave out the cells for the settings and the expiry, which are empty in most rows.
        int least = columns.size();
        while (least > 0 && (least - 1 == settings || least - 1 == expiry)) {
            least--;
        }
        if (line.width() > columns.size() || line.written() < least) {
            int cells = line.width() > columns.size() ? line.width() : line.written();
            throw new Misfit("the row has " + cells + (cells == 1 ? " cell" : " cells") + ", but the "
                    + (hasHeader ? "header" : "first row") + " has " + columns.size()
                    + (cells > columns.size() ? "; a cell with the delimiter in it needs quotes" : ""));
        }
        return new Row(
                id(line),
                vector == null ? Row.NO_VECTOR : vector.read(line),
                attributes.read(line),
                CarriedExpiry.parse(expiry < 0 ? "" : line.value(expiry)),
                line.number(),
                line.paddings().getOrDefault(id, Padding.NONE));
    }

    private @Nullable Bytes id(TableLine line) {
        if (id < 0) {
            return null;
        }
        if (line.cell(id).isEmpty()) {
            throw new Misfit("the id, in " + columns.label(id) + ", is empty");
        }
        return settings >= 0 ? ExportedCell.decode(line.cell(id)) : Bytes.utf8(line.cell(id));
    }

    private boolean isSpacer(int column) {
        return columns.names().get(column).isEmpty() && columns.values(column).isEmpty();
    }

    private int guessId(List<Integer> components, boolean withVectors) {
        int named = columns.find(UsualNames.IDS);
        if (named >= 0 || components.contains(0) || isSpacer(0)) {
            return named;
        }
        if (hasHeader) {
            // The index of a data frame.
            return columns.names().getFirst().matches("|Unnamed: 0") ? 0 : -1;
        }
        if (!withVectors) {
            return 0;
        }
        List<String> first = columns.values(0);
        if (columns.size() == 1 || VectorText.lengthOf(first.getFirst()) > 1) {
            return -1;
        }
        return !columns.isNumeric(0) || !components.isEmpty() || !columns.isNumeric(1) ? 0 : -1;
    }
}
