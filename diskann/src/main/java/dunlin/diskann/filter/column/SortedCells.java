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
import org.jspecify.annotations.Nullable;

/**
 * The values of one field in some rows of a block, as a small sorted index. Immutable.
 *
 * <p>Each distinct value has a code in a {@link ValueDictionary}, and the rows are listed by code. A comparison
 * with a constant is then a binary search and one step for each row that matches. Any other test of the field alone
 * runs once for each distinct value.
 */
final class SortedCells {

    private static final short MISSING = -1;

    /** A range of many rows is put together from ready bitsets, of which there is one for each such share of the rows. */
    private static final int PREFIXES = 16;

    private static final int LEAST_PREFIX_STEP = 128;

    private final long[] valued;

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

    /** The first 0, 1, 2, ... steps of {@link #rows} as bitsets. They are made when a range first needs them. */
    private volatile long @Nullable [][] prefixes;

    /** The value of one row, which is an ordinal counted from the start of its block. */
    record Cell(int row, Value value) {}

    /** Sorts the cells in place, which is quick when most come from {@link #except}. */
    SortedCells(List<Cell> cells, int words) {
        valued = new long[words];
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
        present = distinct.stream().allMatch(Value::isPlain) ? valued : new long[words];
        if (present != valued) {
            find(Value::isPlain, present);
        }
        long bitsets = 2L + (prefixStep() >= LEAST_PREFIX_STEP ? PREFIXES : 0);
        memoryBytes = 130
                + bitsets * Long.BYTES * words
                + 2L * (codes.length + rows.length + starts.length)
                + dictionary.memoryBytes();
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

    /** Adds the rows whose values pass a test. */
    void find(Predicate<Value> test, long[] found) {
        dictionary.find(test, (from, to) -> add(found, from, to));
    }

    /** Adds the rows for which {@code value comparison constant} holds. It does not take {@code !=}. */
    void find(Operator comparison, Value constant, long[] found) {
        dictionary.find(comparison, constant, (from, to) -> add(found, from, to));
    }

    void find(Predicate<Value> test, ValueDictionary.Bounds bounds, long[] found) {
        dictionary.find(test, bounds, (from, to) -> add(found, from, to));
    }

    private void add(long[] found, int fromCode, int toCode) {
        int from = starts[fromCode];
        int to = starts[toCode];
        int step = prefixStep();
        if (step < LEAST_PREFIX_STEP || to - from < 2 * step) {
            addPlaces(found, from, to);
            return;
        }
        int low = Math.ceilDiv(from, step);
        int high = Math.min(PREFIXES, to / step);
        long[][] ready = prefixes();
        long[] before = ready[low];
        long[] through = ready[high];
        for (int word = 0; word < found.length; word++) {
            found[word] |= through[word] & ~before[word];
        }
        addPlaces(found, from, low * step);
        addPlaces(found, high * step, to);
    }

    private void addPlaces(long[] found, int from, int to) {
        for (int i = from; i < to; i++) {
            Rows.add(found, rows[i]);
        }
    }

    private int prefixStep() {
        return rows.length / PREFIXES;
    }

    private long[][] prefixes() {
        long[][] ready = prefixes;
        if (ready == null) {
            ready = new long[PREFIXES + 1][];
            ready[0] = new long[valued.length];
            for (int i = 1; i <= PREFIXES; i++) {
                ready[i] = ready[i - 1].clone();
                addPlaces(ready[i], (i - 1) * prefixStep(), i * prefixStep());
            }
            prefixes = ready;
        }
        return ready;
    }
}
