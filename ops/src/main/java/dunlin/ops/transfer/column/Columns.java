package dunlin.ops.transfer.column;

import dunlin.ops.transfer.row.Misfit;
import dunlin.ops.transfer.row.Quoted;
import dunlin.ops.transfer.row.ReadOptions;
import dunlin.ops.transfer.value.Decimals;
import dunlin.ops.transfer.value.UsualNames;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The columns of a table, as flags and messages name them.
 *
 * @param names empty strings for columns that have none
 * @param sample the first rows
 */
public record Columns(List<String> names, List<TableLine> sample) {
    /** Of rows without a header. */
    public static Columns unnamed(List<TableLine> sample) {
        return new Columns(Collections.nCopies(sample.getFirst().width(), ""), sample);
    }

    public int size() {
        return names.size();
    }

    /** The place of the first of these that is present, or -1. */
    public int find(List<String> wanted) {
        return UsualNames.find(wanted, names);
    }

    /** A column by its name, or else by its number from 1. */
    public int require(String name) {
        int at = find(List.of(name.strip()));
        if (at < 0 && name.matches("[1-9]\\d{0,8}") && Integer.parseInt(name) <= size()) {
            return Integer.parseInt(name) - 1;
        }
        if (at < 0) {
            throw new Misfit("there is no column " + Quoted.of(name) + "; " + listing());
        }
        return at;
    }

    /** The columns that a flag lists. Each item is a name, a number, FIRST..LAST or PREFIX*. */
    public List<Integer> select(String list) {
        if (!list.isBlank() && find(List.of(list)) >= 0) {
            return List.of(require(list));
        }
        return ReadOptions.names(list).stream()
                .flatMap(item -> expand(item).stream())
                .distinct()
                .toList();
    }

    public String label(int column) {
        return names.get(column).isEmpty() ? "column " + (column + 1) : Quoted.of(names.get(column));
    }

    public String listing() {
        return names.stream().allMatch(String::isEmpty)
                ? "there is no header, so the columns are 1 to " + size()
                : "the columns are " + UsualNames.list(names);
    }

    /** The sample's cells in a column, but for the empty ones. */
    public List<String> values(int column) {
        return sample.stream()
                .map(line -> line.value(column))
                .filter(value -> !value.isEmpty())
                .toList();
    }

    /** By half of the cells, so that a bad one is reported as such and does not change how the table is read. */
    public boolean isNumeric(int column) {
        List<String> values = values(column);
        return !values.isEmpty()
                && 2 * values.stream().filter(Decimals::isNumber).count() >= values.size();
    }

    private List<Integer> expand(String item) {
        int dots = item.indexOf("..");
        List<Integer> found;
        if (find(List.of(item)) >= 0 || (dots < 0 && !item.endsWith("*"))) {
            found = List.of(require(item));
        } else if (dots >= 0) {
            found = IntStream.rangeClosed(require(item.substring(0, dots)), require(item.substring(dots + 2)))
                    .boxed()
                    .toList();
        } else {
            found = IntStream.range(0, size())
                    .filter(column -> names.get(column).regionMatches(true, 0, item, 0, item.length() - 1))
                    .boxed()
                    .toList();
        }
        if (found.isEmpty()) {
            throw new Misfit(Quoted.of(item) + " selects no column; " + listing());
        }
        return found;
    }
}
