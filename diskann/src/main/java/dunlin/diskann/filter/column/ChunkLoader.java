package dunlin.diskann.filter.column;

import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.FieldReader;
import dunlin.diskann.filter.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Brings the chunks of some fields to the moment of one source, parsing each changed ordinal once. For one search. */
public final class ChunkLoader {
    /** The most heap for the values that are read at once, and for a chunk that is kept. */
    private static final long MOST_BYTES = 8 << 20;

    private final List<FieldPath> fields;
    private final List<Column> columns;
    private final AttributeSource source;

    public ChunkLoader(List<FieldPath> fields, List<Column> columns, AttributeSource source) {
        this.fields = fields;
        this.columns = columns;
        this.source = source;
    }

    /**
     * The rows that pass a test, of a block that has {@code count} rows. The test gets a chunk for each field. If the
     * values are too large to be in the heap together, it gets them a few rows at a time, and they are not kept.
     */
    public long[] rowsWhere(int block, int count, Function<List<Chunk>, long[]> test) {
        long changed = source.blockChanged(block);
        Chunk[] chunks = new Chunk[fields.size()];
        List<Update> updates = new ArrayList<>();
        for (int field = 0; field < chunks.length; field++) {
            Chunk chunk = columns.get(field).chunk(block);
            if (chunk != null && changed <= Math.min(chunk.stamp(), source.stamp())) {
                chunks[field] = chunk;
            } else {
                updates.add(new Update(field, chunk, block, count));
            }
        }
        long[] passed = Rows.none();
        for (int from = 0, to; ; from = to) {
            to = updates.isEmpty() ? count : readStaleRows(updates, block, from, count);
            boolean whole = from == 0 && to == count;
            for (Update update : updates) {
                Chunk chunk = update.old.with(source.stamp(), update.stale, update.cells);
                update.cells.clear();
                chunks[update.field] = chunk;
                if (whole && chunk.memoryBytes() <= MOST_BYTES) {
                    columns.get(update.field).offer(block, chunk);
                }
            }
            long[] rows = test.apply(Arrays.asList(chunks));
            if (whole) {
                return rows;
            }
            int first = from;
            passed = Rows.or(passed, Rows.and(rows, Rows.where(to, row -> row >= first)));
            if (to == count) {
                return passed;
            }
        }
    }

    /** Gives the row before which it stopped. */
    private int readStaleRows(List<Update> updates, int block, int from, int count) {
        var reader = new FieldReader(
                updates.stream().map(update -> fields.get(update.field)).toList());
        long[] stale = updates.stream().map(update -> update.stale).reduce(Rows.none(), Rows::or);
        for (int row = from; row < count; row++) {
            if (!Rows.has(stale, row)) {
                continue;
            }
            if (reader.heldBytes() > MOST_BYTES) {
                return row;
            }
            @Nullable Value[] values = reader.read(source.attributes(block * AttributeSource.BLOCK + row));
            for (int i = 0; i < values.length; i++) {
                Value value = values[i];
                if (value != null && Rows.has(updates.get(i).stale, row)) {
                    updates.get(i).cells.add(new SortedCells.Cell(row, value));
                }
            }
        }
        return count;
    }

    /** A chunk in the making: the one before it, the rows to read again, and their cells. */
    private final class Update {
        final int field;
        final long[] stale;
        final Chunk old;
        final List<SortedCells.Cell> cells = new ArrayList<>();

        Update(int field, @Nullable Chunk old, int block, int count) {
            this.field = field;
            this.old = old == null ? Chunk.EMPTY : old;
            if (old == null) {
                stale = Rows.all();
            } else {
                long common = Math.min(old.stamp(), source.stamp());
                int first = block * AttributeSource.BLOCK;
                // A row past the end is stale only if it still has a value, as after the set has shrunk.
                stale = Rows.where(
                        AttributeSource.BLOCK,
                        row -> row < count ? source.ordinalChanged(first + row) > common : Rows.has(old.valued(), row));
            }
        }
    }
}
