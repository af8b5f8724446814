package dunlin.diskann.index.text;

import dunlin.diskann.memory.Growth;
import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Writes a text index into a new region, without its removed texts and the records that were outgrown. The texts keep their
 * order and get numbers without gaps. Readers go on in the old region.
 */
final class TextCompaction {
    /** With less there is too little to gain. */
    private static final long LEAST_GARBAGE = 16 << 10;

    private final Region region;
    private final TextView old;
    private final TextHeader header = new TextHeader();

    /** The new number of each text, or 0 for a removed one. */
    private final int[] numbers;

    TextCompaction(Region region, TextHeader before) {
        this.region = region;
        old = before.view(region);
        numbers = new int[old.lastText() + 1];
        for (int text = 1; text <= old.lastText(); text++) {
            if (old.isLive(text)) {
                numbers[text] = ++header.lastText;
                header.ordinalRoom = Math.max(header.ordinalRoom, old.ordinal(text) + 1);
            }
        }
        header.words = old.words();
        header.textRoom = (int) withSlack(header.lastText + 1L);
        header.ordinalRoom = (int) withSlack(header.ordinalRoom);
    }

    static boolean isDue(TextHeader header) {
        return header.garbage > Math.max(LEAST_GARBAGE, header.top / 3);
    }

    /** Gives the header of the new region. If there is no room for that, nothing has changed. */
    TextHeader run(Growth growth) {
        int[] sizes = new int[old.terms().size()];
        Arrays.setAll(sizes, place -> sizeOf(old.terms().recordAt(place)));
        header.terms = (int) IntStream.of(sizes).filter(size -> size > 0).count();
        header.tableSize = TermTable.sizeFor(header.terms);
        long tableBytes = (long) Integer.BYTES * header.tableSize;
        long textBytes = TextHeader.aligned((long) TextView.TEXT_BYTES * header.textRoom);
        long ordinalBytes = TextHeader.aligned((long) Integer.BYTES * header.ordinalRoom);
        growth.replace(
                region,
                header.top
                        + tableBytes
                        + textBytes
                        + ordinalBytes
                        + IntStream.of(sizes).asLongStream().sum());
        header.table = header.allocate(region, tableBytes);
        header.texts = header.allocate(region, textBytes);
        header.byOrdinal = header.allocate(region, ordinalBytes);
        TextView fresh = header.view(region);
        copyTexts(fresh);
        for (int place = 0; place < sizes.length; place++) {
            if (sizes[place] > 0) {
                long record = region.address() + header.allocate(region, sizes[place]);
                copyPostings(old.terms().recordAt(place), record, sizes[place]);
                fresh.terms().put(region, record);
            }
        }
        return header;
    }

    /** Of the record that will replace this one, or 0 if none will. */
    private int sizeOf(long record) {
        if (record == TermTable.NONE) {
            return 0;
        }
        long count = Memory.getInt(record + Postings.COUNT);
        long used = Memory.getInt(record + Postings.USED);
        if (old.removals() > 0) {
            count = 0;
            used = 0;
            int last = 0;
            for (PostingCursor cursor = new PostingCursor(record); cursor.text != PostingCursor.END; cursor.next()) {
                if (numbers[cursor.text] != 0) {
                    used += Postings.postingBytes(numbers[cursor.text] - last, cursor.frequency);
                    last = numbers[cursor.text];
                    count++;
                }
            }
        }
        return count == 0
                ? 0
                : (int) Postings.bytesFor(Postings.termLength(record), withSlack(used + Postings.skipBytes(count)));
    }

    private void copyTexts(TextView fresh) {
        for (int text = 1; text < numbers.length; text++) {
            if (numbers[text] != 0) {
                long entry = fresh.texts() + (long) TextView.TEXT_BYTES * numbers[text];
                Memory.putInt(entry + TextView.LENGTH, old.length(text));
                Memory.putInt(entry + TextView.ORDINAL, old.ordinal(text));
                Memory.putInt(
                        region.address() + header.byOrdinal + (long) Integer.BYTES * old.ordinal(text), numbers[text]);
            }
        }
    }

    private void copyPostings(long from, long to, int bytes) {
        if (old.removals() == 0) {
            Postings.copy(from, to, bytes);
            return;
        }
        Postings.create(to, Postings.term(from), bytes);
        for (PostingCursor cursor = new PostingCursor(from); cursor.text != PostingCursor.END; cursor.next()) {
            if (numbers[cursor.text] != 0) {
                Postings.append(region, to, numbers[cursor.text], cursor.frequency, old.length(cursor.text));
            }
        }
    }

    /** Without room to grow, the next writes would move every record and make another compaction due. */
    private static long withSlack(long needed) {
        return needed + needed / 4;
    }
}
