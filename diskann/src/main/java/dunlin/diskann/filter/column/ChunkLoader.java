package dunlin.diskann.filter.column;

import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.FieldReader;
import dunlin.diskann.filter.value.Value;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Meter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Brings the chunks of some fields to the moment of one source, parsing each changed ordinal once. For one search. */
public final class ChunkLoader {
    /** The most heap for the values that are read at once, and for a chunk that is kept. */
    private static final long MOST_BYTES = 8 << 20;

    /** What parsing a row and sorting its value cost, in components of vectors. */
    private static final long COST_OF_ROW = 1200;

    private static final long COST_OF_BYTE = 4;

    private final List<FieldPath> fields;
    private final List<Column> columns;
    private final AttributeSource source;

    public ChunkLoader(List<FieldPath> fields, List<Column> columns, AttributeSource source) {
        this.fields = fields;
        this.columns = columns;
        this.source = source;
    }

    /** Wide ones, unless the set has no more than so many ordinals or a field is bulky. */
    public List<Block> blocks(int mostForNarrow) {
        boolean narrow = source.ordinals() <= mostForNarrow || columns.stream().anyMatch(Column::isBulky);
        return (narrow ? Block.Size.NARROW : Block.Size.WIDE).blocks(source.ordinals());
    }

    /**
     * The rows of a block that pass a test, which gets a chunk for each field. If the values are too large to be in the heap
     * together, it gets them a few rows at a time, and they are not kept.
     */
    public long[] rowsWhere(Block block, Function<List<Chunk>, long[]> test) {
        Chunk[] chunks = new Chunk[fields.size()];
        List<Update> updates = findChunks(block, chunks);
        if (updates.isEmpty()) {
            return test.apply(Arrays.asList(chunks));
        }
        Meter.current().work(COST_OF_ROW * Bits.count(staleRows(updates, block)));
        if (block.count() == Block.Size.WIDE.rows && updates.getFirst().isFirst) {
            updates = loadAlone(columns.get(updates.getFirst().field), block, chunks);
        }
        return updates.isEmpty() ? test.apply(Arrays.asList(chunks)) : afterUpdates(updates, block, chunks, test);
    }

    /** The first searches by a field tend to come together, and each would parse the whole set. Gives what is still stale. */
    private List<Update> loadAlone(Column column, Block block, Chunk[] chunks) {
        synchronized (column.firstLoad) {
            List<Update> updates = findChunks(block, chunks);
            if (!column.isBulky() && updates.stream().anyMatch(update -> update.isFirst)) {
                afterUpdates(updates, block, chunks, _ -> block.none());
            }
        }
        return findChunks(block, chunks);
    }

    /** Fills in the chunks that are current, and gives the updates for the rest. */
    private List<Update> findChunks(Block block, Chunk[] chunks) {
        long changed = block.changed(source);
        List<Update> updates = new ArrayList<>();
        for (int field = 0; field < chunks.length; field++) {
            Chunk chunk = columns.get(field).chunk(block);
            if (chunk != null && changed <= Math.min(chunk.stamp(), source.stamp())) {
                chunks[field] = chunk;
            } else {
                updates.add(new Update(field, chunk, block));
            }
        }
        return updates;
    }

    private static long[] staleRows(List<Update> updates, Block block) {
        return updates.stream().map(update -> update.stale).reduce(block.none(), Rows::or);
    }

    private long[] afterUpdates(List<Update> updates, Block block, Chunk[] chunks, Function<List<Chunk>, long[]> test) {
        long[] passed = block.none();
        for (int from = 0, to; from < block.count(); from = to) {
            to = readStaleRows(updates, block, from);
            boolean whole = from == 0 && to == block.count();
            long bytes = 0;
            for (Update update : updates) {
                chunks[update.field] = update.old.with(source.stamp(), update.stale, update.cells);
                update.cells.clear();
                bytes += chunks[update.field].memoryBytes();
            }
            for (Update update : updates) {
                Chunk chunk = chunks[update.field];
                if (whole && chunk.memoryBytes() <= MOST_BYTES) {
                    columns.get(update.field).offer(block, chunk);
                } else if (block.size() == Block.Size.WIDE && chunk.memoryBytes() * updates.size() >= bytes) {
                    columns.get(update.field).markBulky();
                }
            }
            passed = Rows.or(passed, Rows.and(test.apply(Arrays.asList(chunks)), block.range(from, to)));
        }
        return passed;
    }

    /** Gives the row before which it stopped. */
    private int readStaleRows(List<Update> updates, Block block, int from) {
        var reader = new FieldReader(
                updates.stream().map(update -> fields.get(update.field)).toList());
        long[] stale = staleRows(updates, block);
        Meter meter = Meter.current();
        for (int row = Bits.next(stale, from); row >= 0 && row < block.count(); row = Bits.next(stale, row + 1)) {
            if (reader.heldBytes() > MOST_BYTES) {
                return row;
            }
            Bytes attributes = source.attributes(block.first() + row);
            meter.work(COST_OF_BYTE * attributes.length());
            @Nullable Value[] values = reader.read(attributes);
            for (int i = 0; i < values.length; i++) {
                Value value = values[i];
                if (value != null && Rows.has(updates.get(i).stale, row)) {
                    updates.get(i).cells.add(new SortedCells.Cell(row, value));
                }
            }
        }
        return block.count();
    }

    /** A chunk in the making: the one before it, the rows to read again, and their cells. */
    private final class Update {
        final int field;
        final boolean isFirst;
        final long[] stale;
        final Chunk old;
        final List<SortedCells.Cell> cells = new ArrayList<>();

        Update(int field, @Nullable Chunk old, Block block) {
            this.field = field;
            isFirst = old == null;
            this.old = old == null ? Chunk.empty(block.size()) : old;
            long[] inUse = block.range(0, block.count());
            // A row past the end is stale only if it still has a value, as after the set has shrunk.
            stale = old == null
                    ? inUse
                    : Rows.or(
                            block.changedSince(Math.min(old.stamp(), source.stamp()), source),
                            Rows.andNot(old.valued(), inUse));
        }
    }
}
