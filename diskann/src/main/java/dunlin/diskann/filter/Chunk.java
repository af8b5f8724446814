package dunlin.diskann.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The values of one field in one block, as a small sorted index. Immutable.
 *
 * <p>Each distinct value has a code, in the order of {@link #compare}, and the rows are listed by code. A comparison
 * with a constant is then a binary search and one step for each row that matches. Any other test of the field alone
 * runs once for each distinct value.
 */
final class Chunk {
    private static final short MISSING = -1;
    private static final Text LEAST_TEXT = Text.of("");

    private final long stamp;
    private final long[] present = Rows.none();

    /** By row, up to the last that has a value. */
    private final short[] codes;

    /** The rows with code {@code c} are at {@code starts[c]} and up to {@code starts[c + 1]}. */
    private final short[] rows;

    private final short[] starts;

    /** By code. A field that holds only numbers has no {@code values}, and costs no object for each of them. */
    private final double[] numbers;

    private final Value @Nullable [] values;
    private final long memoryBytes;

    /** The value of one row, which is a slot counted from the start of its block. */
    record Cell(int row, Value value) {}

    /** Sorts the cells in place, which is quick when most come from {@link #cellsExcept}. */
    Chunk(long stamp, List<Cell> cells) {
        this.stamp = stamp;
        cells.sort((a, b) -> compare(a.value(), b.value()));
        codes = new short[cells.stream().mapToInt(Cell::row).max().orElse(-1) + 1];
        Arrays.fill(codes, MISSING);
        rows = new short[cells.size()];
        short[] firsts = new short[cells.size() + 1];
        List<Value> distinct = new ArrayList<>();
        for (int i = 0; i < rows.length; i++) {
            Cell cell = cells.get(i);
            if (i == 0 || compare(distinct.getLast(), cell.value()) != 0) {
                firsts[distinct.size()] = (short) i;
                distinct.add(cell.value());
            }
            rows[i] = (short) cell.row();
            codes[cell.row()] = (short) (distinct.size() - 1);
            Rows.add(present, cell.row());
        }
        firsts[distinct.size()] = (short) rows.length;
        starts = Arrays.copyOf(firsts, distinct.size() + 1);
        numbers = distinct.stream().mapToDouble(Value::number).toArray();
        values = distinct.stream().allMatch(Value.Real.class::isInstance) ? null : distinct.toArray(Value[]::new);
        long objects = values == null
                ? 0
                : distinct.stream().mapToLong(value -> 4 + value.memoryBytes()).sum();
        memoryBytes = 320 + 2L * (codes.length + rows.length) + 10L * numbers.length + objects;
    }

    /** The moment that the chunk shows. */
    long stamp() {
        return stamp;
    }

    long memoryBytes() {
        return memoryBytes;
    }

    boolean holdsOnlyNumbers() {
        return values == null;
    }

    /** The rows that have a value. The caller must not change the array. */
    long[] present() {
        return present;
    }

    /** A row without a value gives {@link Value.Null}. */
    Value valueAt(int row) {
        return row < codes.length && codes[row] != MISSING ? value(codes[row]) : Value.Null.VALUE;
    }

    double[] numbersByRow(int count) {
        double[] byRow = new double[count];
        for (int row = 0; row < Math.min(count, codes.length); row++) {
            byRow[row] = codes[row] == MISSING ? 0 : numbers[codes[row]];
        }
        return byRow;
    }

    List<Cell> cellsExcept(long[] left) {
        List<Cell> cells = new ArrayList<>(rows.length + 1);
        for (short row : rows) {
            if (!Rows.has(left, row)) {
                cells.add(new Cell(row, valueAt(row)));
            }
        }
        return cells;
    }

    long[] where(Predicate<Value> test) {
        return where(test, 0, numbers.length);
    }

    /** The rows for which {@code value comparison constant} holds. The answer for a row without a value is arbitrary. */
    long[] where(Operator comparison, Value constant) {
        if (comparison == Operator.EQUAL) {
            return equalTo(constant);
        }
        if (comparison == Operator.NOT_EQUAL) {
            return Rows.not(equalTo(constant));
        }
        double number = constant.number();
        if (comparison == Operator.IN || Double.isNaN(number) || (constant instanceof Text text && !text.numeric())) {
            return where(value -> comparison.holds(value, constant));
        }
        long[] found = Rows.none();
        switch (comparison) {
            case LESS -> add(found, 0, codesBelow(number, false));
            case AT_MOST -> add(found, 0, codesBelow(number, true));
            default -> {
                int beforeNan = codesBelow(Double.POSITIVE_INFINITY, true);
                add(found, codesBelow(number, comparison == Operator.GREATER), beforeNan);
            }
        }
        return found;
    }

    private long[] equalTo(Value constant) {
        int from = codesBelow(constant.number(), false);
        int to = codesBelow(constant.number(), true);
        if (!(constant instanceof Text text)) {
            return where(constant::isEqualTo, from, to);
        }
        // Every word counts as the number 0, so among the strings of this range a second search is due.
        int firstText = firstAtLeast(LEAST_TEXT, from, to);
        long[] found = where(constant::isEqualTo, from, firstText);
        int code = firstAtLeast(text, firstText, to);
        if (code < to && constant.isEqualTo(value(code))) {
            add(found, code, code + 1);
        }
        return found;
    }

    private long[] where(Predicate<Value> test, int fromCode, int toCode) {
        long[] found = Rows.none();
        for (int code = fromCode; code < toCode; code++) {
            if (test.test(value(code))) {
                add(found, code, code + 1);
            }
        }
        return found;
    }

    private void add(long[] found, int fromCode, int toCode) {
        for (int i = starts[fromCode], end = starts[toCode]; i < end; i++) {
            Rows.add(found, rows[i]);
        }
    }

    private Value value(int code) {
        return values == null ? new Value.Real(numbers[code]) : values[code];
    }

    private int codesBelow(double number, boolean orEqual) {
        int low = 0;
        int high = numbers.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (compareNumbers(numbers[middle], number) < (orEqual ? 1 : 0)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Searches codes that all have the same number. */
    private int firstAtLeast(Text text, int fromCode, int toCode) {
        int low = fromCode;
        int high = toCode;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (compareAlike(value(middle), text) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** By number with NaN last, then by kind with strings last, then by content. */
    private static int compare(Value a, Value b) {
        int byNumber = compareNumbers(a.number(), b.number());
        return byNumber != 0 ? byNumber : compareAlike(a, b);
    }

    /** Adding 0 turns -0 into 0. */
    private static int compareNumbers(double a, double b) {
        return Double.compare(a + 0.0, b + 0.0);
    }

    private static int compareAlike(Value a, Value b) {
        if (a instanceof Text x && b instanceof Text y) {
            return x.bytes().compareTo(y.bytes());
        }
        if (a instanceof Value.Real x && b instanceof Value.Real y) {
            // -0 keeps a code of its own, since a division shows its sign.
            return Double.compare(x.number(), y.number());
        }
        if (a instanceof Value.Array(List<Value> x) && b instanceof Value.Array(List<Value> y)) {
            int order = Integer.compare(x.size(), y.size());
            for (int i = 0; order == 0 && i < x.size(); i++) {
                order = compare(x.get(i), y.get(i));
            }
            return order;
        }
        return Integer.compare(rank(a), rank(b));
    }

    private static int rank(Value value) {
        return switch (value) {
            case Value.Real _ -> 0;
            case Value.Null _ -> 1;
            case Value.Array _, Members _ -> 2;
            case Text _ -> 3;
        };
    }
}
