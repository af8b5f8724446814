package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.column.AttributeSource;
import dunlin.diskann.filter.column.Block;
import dunlin.diskann.filter.column.Chunk;
import dunlin.diskann.filter.column.ChunkLoader;
import dunlin.diskann.filter.column.Column;
import dunlin.diskann.filter.column.Rows;
import dunlin.diskann.filter.value.Value;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the ordinals of one set that match a filter. A field gets a column when a filter first names it, and each search
 * brings the columns it needs up to date, so writers do nothing for it and the user declares no index.
 *
 * <p>Any number of threads may call at once, each with its own source. Locks are held only to look up or store a
 * finished result, and writers never take them.
 */
public final class AttributeColumns {
    static final int MAX_COLUMNS = 32;
    private static final int MAX_RESULTS = 8;

    /** The answer to a longer filter is not remembered, since its text would be too. */
    private static final int MAX_REMEMBERED_BYTES = 64 << 10;

    /** Up to this many ordinals, the bitsets of a wide block would cost more than its chunks save. */
    private static final int MOST_FOR_NARROW = 8 * AttributeSource.BLOCK;

    private final WordSource words;
    private final int mostForNarrow;

    /** Both in order of use, the least recent first. */
    private final LinkedHashMap<FieldPath, Column> columns = LinkedHashMap.newLinkedHashMap(0);

    private final LinkedHashMap<Bytes, Result> results = LinkedHashMap.newLinkedHashMap(0);

    public AttributeColumns(WordSource words) {
        this(words, MOST_FOR_NARROW);
    }

    AttributeColumns(WordSource words, int mostForNarrow) {
        this.words = words;
        this.mostForNarrow = mostForNarrow;
    }

    /**
     * One bit for each ordinal of the source, set where the element matches. The array may be shared with other
     * searches, so the caller must not change it.
     */
    public long[] matches(Filter filter, AttributeSource source) {
        int ordinals = source.ordinals();
        Result earlier = recall(filter);
        if (earlier != null && earlier.stamp == source.stamp() && earlier.ordinals == ordinals) {
            return earlier.bits;
        }
        long[] bits = new long[Math.ceilDiv(ordinals, Long.SIZE)];
        var loader = loaderOf(filter.fields(), source);
        var step = new ConditionEvaluator(filter.fields(), source, words).prepare(filter.condition());
        long[] live = source.live();
        for (Block block : loader.blocks(mostForNarrow)) {
            long[] asked = block.rowsOf(live);
            long[] known = earlier == null ? null : earlier.settle(block, source, asked);
            long[] found =
                    Rows.isEmpty(asked) ? asked : loader.rowsWhere(block, chunks -> step.rows(block, chunks, asked));
            block.store(known == null ? found : Rows.or(known, found), bits);
        }
        if (!filter.fields().isEmpty() && filter.text().length() <= MAX_REMEMBERED_BYTES) {
            remember(filter, new Result(source.stamp(), ordinals, bits));
        }
        return bits;
    }

    /** Takes the ordinals whose groups are full out of the wanted ones. */
    public void removeFullGroups(Grouping.Tally tally, AttributeSource source, long[] wanted) {
        var loader = loaderOf(tally.field.fields(), source);
        for (Block block : loader.blocks(mostForNarrow)) {
            long[] rows = block.rowsOf(wanted);
            long[] full = loader.rowsWhere(block, chunks -> chunks.getLast().where(rows, tally::isFull));
            block.store(Rows.andNot(rows, full), wanted);
        }
    }

    /** Gives the action the value of a field in each of the wanted ordinals that has one. */
    public void forEachValue(FieldPath field, AttributeSource source, long[] wanted, Consumer<Value> action) {
        var loader = loaderOf(List.of(field), source);
        for (Block block : loader.blocks(mostForNarrow)) {
            // The loader may show a row more than once.
            BitSet unseen = BitSet.valueOf(block.rowsOf(wanted));
            if (!unseen.isEmpty()) {
                loader.rowsWhere(block, chunks -> {
                    Chunk chunk = chunks.getFirst();
                    BitSet rows = BitSet.valueOf(chunk.valued());
                    rows.and(unseen);
                    unseen.andNot(rows);
                    rows.stream().forEach(row -> action.accept(chunk.valueAt(row)));
                    return block.none();
                });
            }
        }
    }

    /** An estimate of the heap that the columns and the remembered results hold. */
    public synchronized long memoryBytes() {
        long bytes = 0;
        for (Column column : columns.values()) {
            bytes += column.memoryBytes();
        }
        for (Map.Entry<Bytes, Result> entry : results.entrySet()) {
            bytes += entry.getKey().length() + (long) Long.BYTES * entry.getValue().bits.length;
        }
        return bytes;
    }

    private synchronized @Nullable Result recall(Filter filter) {
        Result result = results.get(filter.text());
        if (result != null) {
            results.putLast(filter.text(), result);
        }
        return result;
    }

    private synchronized void remember(Filter filter, Result result) {
        results.merge(filter.text(), result, (old, next) -> old.stamp > next.stamp ? old : next);
        if (results.size() > MAX_RESULTS) {
            results.pollFirstEntry();
        }
    }

    private synchronized ChunkLoader loaderOf(List<FieldPath> fields, AttributeSource source) {
        List<Column> found = new ArrayList<>(fields.size());
        for (FieldPath field : fields) {
            Column column = columns.computeIfAbsent(field, _ -> new Column());
            columns.putLast(field, column);
            found.add(column);
        }
        // A filter with more fields than the bound keeps them all, or each of its searches would parse the whole set.
        while (columns.size() > Math.max(1 + MAX_COLUMNS, found.size())) {
            columns.pollFirstEntry();
        }
        return new ChunkLoader(fields, found, source);
    }

    /** The answer to a filter at one moment. */
    private static final class Result {
        final long stamp;
        final int ordinals;
        final long[] bits;

        Result(long stamp, int ordinals, long[] bits) {
            this.stamp = stamp;
            this.ordinals = ordinals;
            this.bits = bits;
        }

        /** Takes the rows that have not changed since out of those that are asked about, and gives those of them that match. */
        long[] settle(Block block, AttributeSource source, long[] asked) {
            long[] changed = block.touchedSince(Math.min(stamp, source.stamp()), source);
            long[] matching = Rows.remove(Rows.retain(block.rowsOf(bits), asked), changed);
            Rows.retain(asked, changed);
            return matching;
        }
    }
}
