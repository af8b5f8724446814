package dunlin.diskann.filter.column;

import dunlin.diskann.filter.column.SortedCells.Cell;
import dunlin.diskann.filter.value.Numbers;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.filter.value.ValueDictionary;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * The values of one field in one block, at one moment. Immutable.
 *
 * <p>Sorting a block takes hundreds of times as long as searching it, so a write to one of its rows must not cause that.
 * The rows that have changed are kept in a small patch, which hides them in the base until there are many.
 */
public final class Chunk {
    static final Chunk EMPTY = new Chunk(0, SortedCells.NONE, Rows.none(), SortedCells.NONE);

    private static final int MOST_PATCHED = AttributeSource.BLOCK / 16;

    private final long stamp;
    private final SortedCells base;
    private final long[] patched;
    private final SortedCells patch;
    private final boolean hasPatch;
    private final long[] valued;
    private final long[] present;

    private Chunk(long stamp, SortedCells base, long[] patched, SortedCells patch) {
        this.stamp = stamp;
        this.base = base;
        this.patched = patched;
        this.patch = patch;
        hasPatch = !Rows.isEmpty(patched);
        valued = combine(SortedCells::valued, base.valued().clone());
        present = combine(SortedCells::present, base.present().clone());
    }

    /** The chunk at another moment, at which the stale rows have just these cells. */
    Chunk with(long newStamp, long[] stale, List<Cell> fresh) {
        long[] changed = Rows.or(patched, stale);
        List<Cell> cells = patch.except(stale);
        cells.addAll(fresh);
        if (Rows.count(changed) <= MOST_PATCHED) {
            return new Chunk(newStamp, base, changed, new SortedCells(cells));
        }
        List<Cell> all = base.except(changed);
        all.addAll(cells);
        return new Chunk(newStamp, new SortedCells(all), Rows.none(), SortedCells.NONE);
    }

    /** The moment that the chunk shows. */
    long stamp() {
        return stamp;
    }

    public long memoryBytes() {
        return 470 + base.memoryBytes() + (hasPatch ? patch.memoryBytes() : 0);
    }

    /** It may be false because of a value that the patch hides. */
    public boolean holdsOnlyNumbers() {
        return base.holdsOnlyNumbers() && patch.holdsOnlyNumbers();
    }

    /** Whether it has arrays or objects. */
    public boolean holdsCompounds() {
        return base.holdsCompounds() || patch.holdsCompounds();
    }

    /** How many values {@link #where(Predicate)} tests. */
    public int distinctValues() {
        return base.distinctValues() + patch.distinctValues();
    }

    /** The rows that have a value. The caller must not change the array. */
    public long[] valued() {
        return valued;
    }

    /** Those of them whose value is {@linkplain Value#isPlain plain}. To the filter language the others are missing. */
    public long[] present() {
        return present;
    }

    /** A row without a value gives {@link Value.Null}. */
    public Value valueAt(int row) {
        return (Rows.has(patched, row) ? patch : base).valueAt(row);
    }

    public Numbers numbersByRow(int count) {
        Numbers numbers = base.numbersByRow(count);
        BitSet.valueOf(patched).stream()
                .filter(row -> row < count)
                .forEach(row -> numbers.set(row, patch.valueAt(row).number()));
        return numbers;
    }

    public long[] where(Predicate<Value> test) {
        return combine(cells -> cells.where(test), base.where(test));
    }

    /** The rows for which {@code value comparison constant} holds. The answer for a row without a value is arbitrary. */
    public long[] where(Operator comparison, Value constant) {
        if (comparison == Operator.NOT_EQUAL) {
            return Rows.not(where(Operator.EQUAL, constant));
        }
        return combine(cells -> cells.where(comparison, constant), base.where(comparison, constant));
    }

    /** The same as without the bounds, if no single value outside them passes the test. */
    public long[] where(Predicate<Value> test, ValueDictionary.Bounds bounds) {
        return combine(cells -> cells.where(test, bounds), base.where(test, bounds));
    }

    /** Replaces the patched rows in an answer of the base with the patch's. */
    private long[] combine(Function<SortedCells, long[]> question, long[] rows) {
        if (hasPatch) {
            long[] inPatch = question.apply(patch);
            for (int word = 0; word < Rows.WORDS; word++) {
                rows[word] = (rows[word] & ~patched[word]) | inPatch[word];
            }
        }
        return rows;
    }
}
