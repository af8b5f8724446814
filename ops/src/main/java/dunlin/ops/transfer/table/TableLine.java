package dunlin.ops.transfer.table;

import dunlin.ops.transfer.row.Quoted;
import java.util.Arrays;
import java.util.List;

/** The cells of one row of a table, without the empty ones at its end, and how many it had with them. */
record TableLine(long number, List<String> cells, int written) {
    static TableLine of(long number, String[] cells) {
        int width = cells.length;
        while (width > 0 && cells[width - 1].isBlank()) {
            width--;
        }
        return new TableLine(number, Arrays.asList(cells).subList(0, width), cells.length);
    }

    int width() {
        return cells.size();
    }

    /** As it was written, with any spaces that were inside its quotes. */
    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }

    String value(int column) {
        return cell(column).strip();
    }

    long filled() {
        return cells.stream().filter(cell -> !cell.isBlank()).count();
    }

    String quoted() {
        return Quoted.of(String.join(" ", cells).strip());
    }
}
