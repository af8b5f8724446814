package dunlin.diskann.index.text;

import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.NoRoomException;
import dunlin.diskann.memory.Region;
import java.util.stream.LongStream;

/** The writer's side of the text index. Not thread-safe. Every text that is added must have been reserved for. */
final class TextStore {
    /** A step between text numbers must fit an int, beside the bits of a frequency. */
    private static final int MAX_TEXTS = Integer.MAX_VALUE >> Postings.FREQUENCY_BITS;

    private static final int USUAL_POSTING_BYTES = 2;

    private final Region region;
    private TextHeader header;

    TextStore(Region region) {
        this.region = region;
        header = TextHeader.load(region);
    }

    TextView view() {
        return header.view(region);
    }

    void save() {
        header.save(region);
    }

    void compactIfDue(Growth growth) {
        if (TextCompaction.isDue(header)) {
            try {
                header = new TextCompaction(region, header).run(growth);
            } catch (NoRoomException _) {
                // The garbage only stays for longer, which is no reason to refuse a write, least of all a removal.
            }
        }
    }

    /** Gives each term of the batch a record with room for its postings. No reader can tell. */
    void reserve(TextBatch batch, int ordinals, Growth growth) {
        long lastText = (long) header.lastText + batch.texts();
        TermTable table = view().terms();
        long[] sizes = new long[batch.terms.size()];
        long terms = header.terms;
        for (int i = 0; i < sizes.length; i++) {
            TextBatch.Term term = batch.terms.get(i);
            long record = table.find(term.bytes);
            term.record = record == TermTable.NONE ? 0 : record - region.address();
            terms += record == TermTable.NONE ? 1 : 0;
            sizes[i] = newSize(term, record, batch.texts(), lastText);
        }
        int tableSize = Math.max(header.tableSize, TermTable.sizeFor(terms));
        int textRoom = roomFor(lastText + 1, header.textRoom);
        int ordinalRoom = roomFor(ordinals, header.ordinalRoom);
        long top = header.top
                + LongStream.of(sizes).sum()
                + moreBytes(tableSize, header.tableSize, Integer.BYTES)
                + moreBytes(textRoom, header.textRoom, TextView.TEXT_BYTES)
                + moreBytes(ordinalRoom, header.ordinalRoom, Integer.BYTES);
        if (top > TermTable.MAX_BYTES || lastText >= MAX_TEXTS) {
            throw new NoRoomException(
                    NoRoomException.Kind.MEMORY, "the text index of a set or partition holds up to 32 GiB");
        }
        growth.ensure(region, top);
        if (tableSize > header.tableSize) {
            rehash(tableSize);
        }
        header.texts = lengthen(header.texts, header.textRoom, textRoom, TextView.TEXT_BYTES);
        header.textRoom = textRoom;
        header.byOrdinal = lengthen(header.byOrdinal, header.ordinalRoom, ordinalRoom, Integer.BYTES);
        header.ordinalRoom = ordinalRoom;
        table = view().terms();
        for (int i = 0; i < sizes.length; i++) {
            if (sizes[i] > 0) {
                place(batch.terms.get(i), sizes[i], table);
            }
        }
    }

    void add(int ordinal, TextBatch.Analyzed analyzed) {
        if (analyzed.length() == 0) {
            return;
        }
        int text = ++header.lastText;
        putInt(entryOf(text) + TextView.LENGTH, analyzed.length());
        putInt(entryOf(text) + TextView.ORDINAL, ordinal);
        putInt(placeOf(ordinal), text);
        header.words += analyzed.length();
        for (int i = 0; i < analyzed.frequencies().length; i++) {
            long record = region.address() + analyzed.terms().get(i).record;
            Postings.append(region, record, text, analyzed.frequencies()[i], analyzed.length());
        }
    }

    /** Whether the ordinal has a text with a word in it. */
    boolean has(int ordinal) {
        return ordinal < header.ordinalRoom && getInt(placeOf(ordinal)) != 0;
    }

    /** Marks an ordinal's text as removed. Its postings stay until a compaction, and only stop counting. */
    void remove(int ordinal, TextBatch.Analyzed analyzed) {
        long entry = entryOf(getInt(placeOf(ordinal)));
        putInt(placeOf(ordinal), 0);
        putInt(entry + TextView.REMOVAL, ++header.removals);
        header.words -= getInt(entry + TextView.LENGTH);
        header.garbage += TextView.TEXT_BYTES;
        TermTable table = view().terms();
        for (TextBatch.Term term : analyzed.terms()) {
            long record = table.find(term.bytes);
            if (record != TermTable.NONE) {
                int live = Math.max(0, Memory.getInt(record + Postings.LIVE) - 1);
                putInt(record - region.address() + Postings.LIVE, live);
                header.garbage +=
                        live == 0 ? Postings.bytesFor(term.bytes.length, USUAL_POSTING_BYTES) : USUAL_POSTING_BYTES;
            }
        }
    }

    /** The size of the record that a term needs, or 0 if the one that it has will do. */
    private static long newSize(TextBatch.Term term, long record, int texts, long lastText) {
        long added =
                Postings.stepBytes(lastText) + (term.postings - 1L) * Postings.stepBytes(texts) + term.frequencyBytes;
        if (record == TermTable.NONE) {
            return Postings.bytesFor(term.bytes.length, added + Postings.skipBytes(term.postings));
        }
        long count = (long) Memory.getInt(record + Postings.COUNT) + term.postings;
        long needed = Memory.getInt(record + Postings.USED) + added + Postings.skipBytes(count);
        if (needed > Integer.MAX_VALUE / 2) {
            throw new NoRoomException(NoRoomException.Kind.MEMORY, "the postings of one word hold up to 1 GiB");
        }
        return needed <= Memory.getInt(record + Postings.ROOM)
                ? 0
                : Postings.bytesFor(term.bytes.length, needed + needed / 2);
    }

    private void place(TextBatch.Term term, long bytes, TermTable table) {
        long old = region.address() + term.record;
        long record = region.address() + header.allocate(region, bytes);
        if (term.record == 0) {
            Postings.create(record, term.bytes, bytes);
            header.terms++;
        } else {
            Postings.copy(old, record, bytes);
            header.garbage += Postings.end(old) - old;
        }
        table.put(region, record);
        term.record = record - region.address();
    }

    private void rehash(int size) {
        TermTable old = view().terms();
        header.table = header.allocate(region, (long) size * Integer.BYTES);
        header.tableSize = size;
        header.garbage += (long) old.size() * Integer.BYTES;
        TermTable table = view().terms();
        for (int place = 0; place < old.size(); place++) {
            if (old.recordAt(place) != TermTable.NONE) {
                table.put(region, old.recordAt(place));
            }
        }
    }

    /** Gives the offset of an array with the same items and more room. */
    private long lengthen(long offset, int room, int newRoom, int itemBytes) {
        if (newRoom == room) {
            return offset;
        }
        long moved = header.allocate(region, (long) newRoom * itemBytes);
        Memory.copy(region.address() + offset, region.address() + moved, (long) room * itemBytes);
        header.garbage += (long) room * itemBytes;
        return moved;
    }

    private static int roomFor(long needed, int room) {
        return needed <= room ? room : Math.clamp(needed + needed / 2, 0, Integer.MAX_VALUE);
    }

    private static long moreBytes(int newRoom, int room, int itemBytes) {
        return newRoom == room ? 0 : TextHeader.aligned((long) newRoom * itemBytes);
    }

    private long entryOf(int text) {
        return header.texts + (long) TextView.TEXT_BYTES * text;
    }

    private long placeOf(int ordinal) {
        return header.byOrdinal + (long) Integer.BYTES * ordinal;
    }

    private int getInt(long offset) {
        return Memory.getInt(region.address() + offset);
    }

    private void putInt(long offset, int value) {
        region.willWrite(offset, Integer.BYTES);
        Memory.putInt(region.address() + offset, value);
    }
}
