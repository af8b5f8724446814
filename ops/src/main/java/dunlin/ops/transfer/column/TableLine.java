package dunlin.ops.transfer.column;

import dunlin.ops.transfer.row.Padding;
import dunlin.ops.transfer.row.Quoted;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * The cells of one row of a table, without the empty ones at its end.
 *
 * @param written how many it had with them
 * @param paddings by column, for the cells that had spaces around them
 */
public record TableLine(long number, List<String> cells, int written, Map<Integer, Padding> paddings) {
    public static TableLine of(long number, String[] cells) {
        int width = cells.length;
        while (width > 0 && cells[width - 1].isBlank()) {
            width--;
        }
        return new TableLine(number, Arrays.asList(cells).subList(0, width), cells.length, Map.of());
    }

    public TableLine withPaddings(Map<Integer, Padding> dropped) {
        return new TableLine(number, cells, written, dropped);
    }

    public int width() {
        return cells.size();
    }

    /** As it was written, with any spaces that were inside its quotes. */
    public String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    public String value(int column) {
        return cell(column).strip();
    }

    public long filled() {
        return cells.stream().filter(cell -> !cell.isBlank()).count();
    }

    public String quoted() {
        return Quoted.of(String.join(" ", cells).strip());
    }
}
