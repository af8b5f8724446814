package dunlin.ops.transfer.table;

import dunlin.diskann.Vector;
import dunlin.ops.transfer.column.Columns;
import dunlin.ops.transfer.column.TableLine;
import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.Decimals.Mark;
import dunlin.ops.transfer.value.VectorText;
import java.util.List;

/** Reads a row's vector, from one cell or across several. Across columns, a file must keep to one decimal mark. */
final class VectorColumns {
    private final Columns columns;
    private final List<Integer> places;
    private final boolean semicolons;
    private Mark mark;

    VectorColumns(Columns columns, List<Integer> places, Dialect dialect, ReadOptions options) {
        this.columns = columns;
        this.places = places;
        semicolons = dialect.delimiter() == ';';
        mark = options.decimalComma() ? Mark.COMMA : markInSample();
    }

    /** As far as it is known. */
    Mark mark() {
        return mark;
    }

    Vector read(TableLine line) {
        if (places.size() == 1) {
            String cell = line.value(places.getFirst());
            if (cell.indexOf('.') < 0 && !cell.matches("[A-Za-z0-9+/=]+")) {
                return VectorText.parse(cell, semicolons || mark == Mark.COMMA);
            }
            return VectorText.parseString(cell);
        }
        float[] vector = new float[places.size()];
        for (int i = 0; i < vector.length; i++) {
            try {
                vector[i] = component(line.value(places.get(i)));
            } catch (Misfit e) {
                throw new Misfit("in " + columns.label(places.get(i)) + ", " + e.reason());
            }
        }
        return Vector.of(vector);
    }

    String describe() {
        return places.size() == 1
                ? columns.label(places.getFirst())
                : columns.label(places.getFirst()) + " to " + columns.label(places.getLast())
                        + (mark == Mark.COMMA ? ", with decimal commas" : "");
    }

    private float component(String cell) {
        Mark found = Decimals.markOf(cell);
        if (found != mark && (found == Mark.POINT || found == Mark.COMMA)) {
            if (mark != Mark.NONE) {
                throw new Misfit(Quoted.of(cell) + " does not have the file's decimal "
                        + (mark == Mark.COMMA ? "comma" : "point"));
            }
            if (found == Mark.COMMA && !semicolons && Decimals.mayBeGrouped(cell)) {
                throw new Misfit("the comma in " + Quoted.of(cell)
                        + " may set off thousands; remove it, or give --decimal-comma");
            }
            mark = found;
        }
        return Decimals.component(cell);
    }

    private Mark markInSample() {
        return columns.sample().stream()
                .filter(_ -> places.size() > 1)
                .flatMap(line -> places.stream().map(line::value))
                .filter(cell -> Decimals.hasFraction(cell) && !Decimals.mayBeGrouped(cell))
                .map(Decimals::markOf)
                .findFirst()
                .orElse(Mark.NONE);
    }
}
