package dunlin.diskann.filter.column;

import dunlin.diskann.filter.column.SortedCells.Cell;
import dunlin.diskann.filter.value.Numbers;
import dunlin.diskann.filter.value.Operator;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.filter.value.ValueDictionary;
import dunlin.diskann.memory.Bits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/**
 * The values of one field in one block, at one moment. Immutable.
 *
 * <p>Sorting a block takes hundreds of times as long as searching it, so a write to one of its rows must not cause that.
 * The rows that have changed are kept in a small patch, which hides them in the base until there are many.
 */
public final class Chunk {
    /** The patch is sorted at each write, and the base whenever the patch is full. This balances the two. */
    private static final int PATCHED_PER_ROOT = 2;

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
        valued = Rows.or(Rows.andNot(base.valued(), patched), patch.valued());
        present = Rows.or(Rows.andNot(base.present(), patched), patch.present());
    }

    static Chunk empty(Block.Size size) {
        return whole(0, new ArrayList<>(), size.words());
    }

    private static Chunk whole(long stamp, List<Cell> cells, int words) {
        return new Chunk(
                stamp, new SortedCells(cells, words), new long[words], new SortedCells(new ArrayList<>(), words));
    }

    /** The chunk at another moment, at which the stale rows have just these cells. */
    Chunk with(long newStamp, long[] stale, List<Cell> fresh) {
        long[] changed = Rows.or(patched, stale);
        List<Cell> cells = patch.except(stale);
        cells.addAll(fresh);
        if (Bits.count(changed) <= PATCHED_PER_ROOT * Math.sqrt((double) Long.SIZE * changed.length)) {
            return new Chunk(newStamp, base, changed, new SortedCells(cells, changed.length));
        }
        List<Cell> all = base.except(changed);
        all.addAll(cells);
        return whole(newStamp, all, changed.length);
    }

    /** The moment that the chunk shows. */
    long stamp() {
        return stamp;
    }

    public long memoryBytes() {
        return 90 + 4L * Long.BYTES * patched.length + base.memoryBytes() + (hasPatch ? patch.memoryBytes() : 0);
    }

    /** It may be false because of a value that the patch hides. */
    public boolean holdsOnlyNumbers() {
        return base.holdsOnlyNumbers() && patch.holdsOnlyNumbers();
    }

    /** Whether it has arrays or objects. */
    public boolean holdsCompounds() {
        return base.holdsCompounds() || patch.holdsCompounds();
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

    /** Those among some rows whose values pass a test. It tests each row or each distinct value, whichever are fewer. */
    public long[] where(long[] among, Predicate<Value> test) {
        long[] rows = Rows.and(among, valued);
        return Bits.count(rows) < base.distinctValues() + patch.distinctValues()
                ? Rows.where(rows, row -> test.test(valueAt(row)))
                : Rows.retain(rows, ask((cells, found) -> cells.find(test, found)));
    }

    /** The rows for which {@code value comparison constant} holds. The answer for a row without a value is arbitrary. */
    public long[] where(Operator comparison, Value constant) {
        if (comparison == Operator.NOT_EQUAL) {
            return Rows.not(where(Operator.EQUAL, constant));
        }
        return ask((cells, found) -> cells.find(comparison, constant, found));
    }

    /** The rows whose values pass a test, if no single value outside the bounds does. */
    public long[] where(Predicate<Value> test, ValueDictionary.Bounds bounds) {
        return ask((cells, found) -> cells.find(test, bounds, found));
    }

    /** Replaces the patched rows in an answer of the base with the patch's. */
    private long[] ask(BiConsumer<SortedCells, long[]> question) {
        long[] rows = new long[patched.length];
        question.accept(base, rows);
        if (hasPatch) {
            question.accept(patch, Rows.remove(rows, patched));
        }
        return rows;
    }
}
