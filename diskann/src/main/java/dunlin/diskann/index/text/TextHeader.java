package dunlin.diskann.index.text;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The start of the text namespace, which says where the rest is. It is on the heap, and written when the set is frozen. */
final class TextHeader {
    static final int BYTES = 96;

    int seed = ThreadLocalRandom.current().nextInt();

    /** The bytes that have been handed out. */
    long top = BYTES;

    /** About how many of them a compaction would give back. */
    long garbage;

    /** The length of all texts that are not removed. */
    long words;

    long table;
    int tableSize;
    int terms;

    long texts;
    int textRoom;
    int lastText;
    int removals;

    /** An int32 for each ordinal: the number of its text, or 0. */
    long byOrdinal;

    int ordinalRoom;

    static TextHeader load(Region region) {
        TextHeader header = new TextHeader();
        if (region.length() > 0) {
            ByteBuffer in =
                    ByteBuffer.wrap(Memory.getBytes(region.address(), BYTES)).order(ByteOrder.LITTLE_ENDIAN);
            header.top = in.getLong();
            header.garbage = in.getLong();
            header.words = in.getLong();
            header.table = in.getLong();
            header.texts = in.getLong();
            header.byOrdinal = in.getLong();
            header.seed = in.getInt();
            header.tableSize = in.getInt();
            header.terms = in.getInt();
            header.textRoom = in.getInt();
            header.lastText = in.getInt();
            header.removals = in.getInt();
            header.ordinalRoom = in.getInt();
        }
        return header;
    }

    void save(Region region) {
        if (region.length() > 0) {
            ByteBuffer out = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
            LongStream.of(top, garbage, words, table, texts, byOrdinal).forEach(out::putLong);
            IntStream.of(seed, tableSize, terms, textRoom, lastText, removals, ordinalRoom)
                    .forEach(out::putInt);
            region.willWrite(0, BYTES);
            Memory.putBytes(region.address(), out.array(), BYTES);
        }
    }

    static long aligned(long bytes) {
        return (bytes + 7) & -8;
    }

    /** The offset of this many zeroed bytes, which the region must have and the caller may write. */
    long allocate(Region region, long bytes) {
        long offset = top;
        top += aligned(bytes);
        region.willWrite(offset, bytes);
        return offset;
    }

    TextView view(Region region) {
        long base = region.address();
        return new TextView(new TermTable(base, table, tableSize, seed), base + texts, lastText, removals, words);
    }
}
