package dunlin.diskann.filter.column;

import dunlin.diskann.filter.value.Array;
import dunlin.diskann.filter.value.Numbers;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Struct;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.filter.value.ValueDictionary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * The values of one field in some rows of a block, as a small sorted index. Immutable.
 *
 * <p>Each distinct value has a code in a {@link ValueDictionary}, and the rows are listed by code. A comparison
 * with a constant is then a binary search and one step for each row that matches. Any other test of the field alone
 * runs once for each distinct value.
 */
final class SortedCells {
    static final SortedCells NONE = new SortedCells(new ArrayList<>());

    private static final short MISSING = -1;

    private final long[] valued = Rows.none();

    /** The same array, unless some value is not plain. */
    private final long[] present;

    private final boolean holdsCompounds;

    /** By row, up to the last that has a value. */
    private final short[] codes;

    /** The rows with code {@code c} are at {@code starts[c]} and up to {@code starts[c + 1]}. */
    private final short[] rows;

    private final short[] starts;

    private final ValueDictionary dictionary;
    private final long memoryBytes;

    /** The value of one row, which is an ordinal counted from the start of its block. */
    record Cell(int row, Value value) {}

    /** Sorts the cells in place, which is quick when most come from {@link #except}. */
    SortedCells(List<Cell> cells) {
        cells.sort((a, b) -> ValueDictionary.compare(a.value(), b.value()));
        codes = new short[cells.stream().mapToInt(Cell::row).max().orElse(-1) + 1];
        Arrays.fill(codes, MISSING);
        rows = new short[cells.size()];
        short[] firsts = new short[cells.size() + 1];
        List<Value> distinct = new ArrayList<>();
        for (int i = 0; i < rows.length; i++) {
            Cell cell = cells.get(i);
            if (i == 0 || ValueDictionary.compare(distinct.getLast(), cell.value()) != 0) {
                firsts[distinct.size()] = (short) i;
                distinct.add(cell.value());
            }
            rows[i] = (short) cell.row();
            codes[cell.row()] = (short) (distinct.size() - 1);
            Rows.add(valued, cell.row());
        }
        holdsCompounds = distinct.stream().anyMatch(value -> value instanceof Array || value instanceof Struct);
        firsts[distinct.size()] = (short) rows.length;
        starts = Arrays.copyOf(firsts, distinct.size() + 1);
        dictionary = new ValueDictionary(distinct);
        present = distinct.stream().allMatch(Value::isPlain) ? valued : where(Value::isPlain);
        memoryBytes = 380 + 2L * (codes.length + rows.length + starts.length) + dictionary.memoryBytes();
    }

    long memoryBytes() {
        return memoryBytes;
    }

    boolean holdsOnlyNumbers() {
        return dictionary.holdsOnlyNumbers();
    }

    boolean holdsCompounds() {
        return holdsCompounds;
    }

    int distinctValues() {
        return dictionary.size();
    }

    /** The rows that have a value. The caller must not change the array. */
    long[] valued() {
        return valued;
    }

    /** Those of them whose value is {@linkplain Value#isPlain plain}. */
    long[] present() {
        return present;
    }

    /** A row without a value gives {@link Value.Null}. */
    Value valueAt(int row) {
        return row < codes.length && codes[row] != MISSING ? dictionary.value(codes[row]) : Value.Null.VALUE;
    }

    Numbers numbersByRow(int count) {
        return dictionary.numbers().gather(codes, count);
    }

    List<Cell> except(long[] left) {
        List<Cell> cells = new ArrayList<>(rows.length + 1);
        for (short row : rows) {
            if (!Rows.has(left, row)) {
                cells.add(new Cell(row, valueAt(row)));
            }
        }
        return cells;
    }

    long[] where(Predicate<Value> test) {
        long[] found = Rows.none();
        dictionary.find(test, (from, to) -> add(found, from, to));
        return found;
    }

    /** The rows for which {@code value comparison constant} holds. It does not take {@code !=}. */
    long[] where(Operator comparison, Value constant) {
        long[] found = Rows.none();
        dictionary.find(comparison, constant, (from, to) -> add(found, from, to));
        return found;
    }

    long[] where(Predicate<Value> test, ValueDictionary.Bounds bounds) {
        long[] found = Rows.none();
        dictionary.find(test, bounds, (from, to) -> add(found, from, to));
        return found;
    }

    private void add(long[] found, int fromCode, int toCode) {
        for (int i = starts[fromCode], end = starts[toCode]; i < end; i++) {
            Rows.add(found, rows[i]);
        }
    }
}
