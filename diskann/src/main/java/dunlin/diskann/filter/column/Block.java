package dunlin.diskann.filter.column;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A run of ordinals that is evaluated at once. Its rows count from its first ordinal.
 *
 * @param count the rows that are in use
 */
public record Block(Size size, int number, int count) {
    public enum Size {
        /** For small sets, and for values so large that a wide block of them would not fit the heap's budget. */
        NARROW(AttributeSource.BLOCK),

        /** Reaching a chunk takes some twenty cache misses, which in a narrow block is most of the work. */
        WIDE(16 * AttributeSource.BLOCK);

        final int rows;

        Size(int rows) {
            this.rows = rows;
        }

        int words() {
            return rows / Long.SIZE;
        }

        /** The blocks of a set. */
        public List<Block> blocks(int ordinals) {
            List<Block> blocks = new ArrayList<>();
            for (int first = 0; first < ordinals; first += rows) {
                blocks.add(new Block(this, blocks.size(), Math.min(rows, ordinals - first)));
            }
            return blocks;
        }
    }

    int first() {
        return number * size.rows;
    }

    public long[] none() {
        return new long[size.words()];
    }

    /** Its share of a set of ordinals, which may end early. */
    public long[] rowsOf(long[] ordinals) {
        int first = number * size.words();
        return first < ordinals.length ? Arrays.copyOfRange(ordinals, first, first + size.words()) : none();
    }

    /** Puts rows in place of its share of a set of ordinals. */
    public void store(long[] rows, long[] ordinals) {
        System.arraycopy(rows, 0, ordinals, number * size.words(), Math.ceilDiv(count, Long.SIZE));
    }

    /** The stamp of the last change to any of its ordinals. */
    long changed(AttributeSource source) {
        long latest = 0;
        for (int row = 0; row < size.rows; row += AttributeSource.BLOCK) {
            latest = Math.max(latest, source.blockChanged((first() + row) / AttributeSource.BLOCK));
        }
        return latest;
    }

    /** The rows that may have changed after a stamp, as far as that shows without a look at each. */
    public long[] touchedSince(long stamp, AttributeSource source) {
        long[] rows = none();
        for (int from = 0; from < count; from += AttributeSource.BLOCK) {
            if (source.blockChanged((first() + from) / AttributeSource.BLOCK) > stamp) {
                Arrays.fill(rows, from / Long.SIZE, (from + AttributeSource.BLOCK) / Long.SIZE, -1);
            }
        }
        return rows;
    }

    /** The rows in use that have. */
    long[] changedSince(long stamp, AttributeSource source) {
        return Rows.where(
                touchedSince(stamp, source), row -> row < count && source.ordinalChanged(first() + row) > stamp);
    }

    /** The rows from one up to another. */
    long[] range(int from, int to) {
        var rows = new BitSet();
        rows.set(from, to);
        return Arrays.copyOf(rows.toLongArray(), size.words());
    }
}
