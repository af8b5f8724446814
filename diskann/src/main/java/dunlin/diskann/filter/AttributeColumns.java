package dunlin.diskann.filter;

import dunlin.diskann.Bytes;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.filter.column.AttributeSource;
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

    private final WordSource words;

    /** Both in order of use, the least recent first. */
    private final LinkedHashMap<FieldPath, Column> columns = LinkedHashMap.newLinkedHashMap(0);

    private final LinkedHashMap<Bytes, Result> results = LinkedHashMap.newLinkedHashMap(0);

    public AttributeColumns(WordSource words) {
        this.words = words;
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
        for (int block = 0; block < Math.ceilDiv(ordinals, AttributeSource.BLOCK); block++) {
            int count = rowsIn(block, ordinals);
            int firstWord = block * Rows.WORDS;
            int length = Math.ceilDiv(count, Long.SIZE);
            if (earlier != null && earlier.holdsFor(block, count, source)) {
                System.arraycopy(earlier.bits, firstWord, bits, firstWord, length);
            } else {
                int number = block;
                long[] rows = loader.rowsWhere(
                        block,
                        count,
                        chunks -> step.rows(
                                new ConditionEvaluator.Block(number, count, chunks), Rows.ofBlock(live, number)));
                System.arraycopy(rows, 0, bits, firstWord, length);
            }
        }
        if (!filter.fields().isEmpty() && filter.text().length() <= MAX_REMEMBERED_BYTES) {
            remember(filter, new Result(source.stamp(), ordinals, bits));
        }
        return bits;
    }

    /** Takes the ordinals whose groups are full out of the wanted ones. */
    public void removeFullGroups(Grouping.Tally tally, AttributeSource source, long[] wanted) {
        var loader = loaderOf(tally.field.fields(), source);
        for (int block = 0; block < Math.ceilDiv(source.ordinals(), AttributeSource.BLOCK); block++) {
            int count = rowsIn(block, source.ordinals());
            long[] full =
                    loader.rowsWhere(block, count, chunks -> chunks.getLast().where(tally::isFull));
            for (int word = 0; word < Math.ceilDiv(count, Long.SIZE); word++) {
                wanted[block * Rows.WORDS + word] &= ~full[word];
            }
        }
    }

    /** Gives the action the value of a field in each of the wanted ordinals that has one. */
    public void forEachValue(FieldPath field, AttributeSource source, long[] wanted, Consumer<Value> action) {
        var loader = loaderOf(List.of(field), source);
        for (int block = 0; block < Math.ceilDiv(source.ordinals(), AttributeSource.BLOCK); block++) {
            // The loader may show a row more than once.
            BitSet unseen = BitSet.valueOf(Rows.ofBlock(wanted, block));
            if (!unseen.isEmpty()) {
                loader.rowsWhere(block, rowsIn(block, source.ordinals()), chunks -> {
                    Chunk chunk = chunks.getFirst();
                    BitSet rows = BitSet.valueOf(chunk.valued());
                    rows.and(unseen);
                    unseen.andNot(rows);
                    rows.stream().forEach(row -> action.accept(chunk.valueAt(row)));
                    return Rows.none();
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

    private static int rowsIn(int block, int ordinals) {
        return Math.min(AttributeSource.BLOCK, ordinals - block * AttributeSource.BLOCK);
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

        boolean holdsFor(int block, int count, AttributeSource source) {
            return count == rowsIn(block, ordinals) && source.blockChanged(block) <= Math.min(stamp, source.stamp());
        }
    }
}
