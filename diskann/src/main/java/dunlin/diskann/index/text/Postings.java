package dunlin.diskann.index.text;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Region;
import java.lang.invoke.VarHandle;

/**
 * The layout of a term's record, which is part of the stored format: a header, the term, its postings from the front of
 * the remaining room, and its skip entries from the back.
 *
 * <p>A posting is a varint of four times the step from the text number before, plus the frequency if that is below 4.
 * Otherwise a varint of the frequency follows, which is rare enough for the processor to predict.
 * A skip entry is the last text number of a full block, where that block ends, and its
 * {@link Impact}.
 */
final class Postings {
    static final int BLOCK = 32;
    static final int FREQUENCY_BITS = 2;
    static final int FREQUENCY_MASK = (1 << FREQUENCY_BITS) - 1;
    static final int SKIP_BYTES = 10;
    static final int SKIP_END = 4;
    static final int SKIP_IMPACT = 8;

    /** It is written last, so a reader can trust that many postings. */
    static final int COUNT = 0;

    /** The postings whose texts are not removed. */
    static final int LIVE = 4;

    static final int LAST_TEXT = 8;
    static final int USED = 12;
    static final int ROOM = 16;

    // These three have two bytes each.
    private static final int TERM_LENGTH = 20;
    static final int IMPACT = 22;
    private static final int OPEN_BLOCK_IMPACT = 24;

    private static final int TERM = 26;

    private Postings() {}

    /** The size of a record with at least this much room for postings and skip entries. */
    static long bytesFor(int termLength, long room) {
        return (TERM + termLength + room + 7) & -8;
    }

    private static int varintBytes(long value) {
        return Math.ceilDiv(Long.SIZE - Long.numberOfLeadingZeros(value | 1), 7);
    }

    static int stepBytes(long step) {
        return varintBytes(step << FREQUENCY_BITS);
    }

    static int frequencyBytes(int frequency) {
        return frequency <= FREQUENCY_MASK ? 0 : varintBytes(frequency);
    }

    static int postingBytes(int step, int frequency) {
        return stepBytes(step) + frequencyBytes(frequency);
    }

    static long skipBytes(long count) {
        return count / BLOCK * SKIP_BYTES;
    }

    static int termLength(long record) {
        return Memory.getUnsignedShort(record + TERM_LENGTH);
    }

    static byte[] term(long record) {
        return Memory.getBytes(record + TERM, termLength(record));
    }

    static boolean isOf(long record, byte[] term) {
        boolean same = termLength(record) == term.length;
        for (int i = 0; same && i < term.length; i++) {
            same = Memory.getByte(record + TERM + i) == term[i];
        }
        return same;
    }

    static long first(long record) {
        return record + TERM + termLength(record);
    }

    static long end(long record) {
        return first(record) + Memory.getInt(record + ROOM);
    }

    /** Starts a record in zeroed memory. */
    static void create(long record, byte[] term, long bytes) {
        Memory.putUnsignedShort(record + TERM_LENGTH, term.length);
        Memory.putUnsignedShort(record + IMPACT, Impact.NONE);
        Memory.putUnsignedShort(record + OPEN_BLOCK_IMPACT, Impact.NONE);
        Memory.putBytes(record + TERM, term, term.length);
        Memory.putInt(record + ROOM, (int) (bytes - TERM - term.length));
    }

    /** Copies a record to one of another size. */
    static void copy(long from, long to, long bytes) {
        long skips = skipBytes(Memory.getInt(from + COUNT));
        Memory.copy(from, to, first(from) - from + Memory.getInt(from + USED));
        Memory.putInt(to + ROOM, (int) (bytes - TERM - termLength(from)));
        Memory.copy(end(from) - skips, end(to) - skips, skips);
    }

    /** Adds a text with a higher number than any before. The record must have room. */
    static void append(Region region, long record, int text, int frequency, int length) {
        int step = text - Memory.getInt(record + LAST_TEXT);
        int count = Memory.getInt(record + COUNT) + 1;
        int used = Memory.getInt(record + USED);
        int usedAfter = used + postingBytes(step, frequency);
        if (usedAfter + skipBytes(count) > Memory.getInt(record + ROOM)) {
            throw new IllegalStateException("no room was reserved for a posting");
        }
        long at = first(record) + used;
        region.willWrite(record - region.address(), TERM);
        region.willWrite(at - region.address(), (long) usedAfter - used);
        at = putVarint(at, step << FREQUENCY_BITS | (frequency <= FREQUENCY_MASK ? frequency : 0));
        if (frequency > FREQUENCY_MASK) {
            putVarint(at, frequency);
        }
        int ofBlock = Impact.with(Memory.getUnsignedShort(record + OPEN_BLOCK_IMPACT), frequency, length);
        if (count % BLOCK == 0) {
            long skip = end(record) - skipBytes(count);
            region.willWrite(skip - region.address(), SKIP_BYTES);
            Memory.putInt(skip, text);
            Memory.putInt(skip + SKIP_END, usedAfter);
            Memory.putUnsignedShort(skip + SKIP_IMPACT, ofBlock);
            ofBlock = Impact.NONE;
        }
        Memory.putUnsignedShort(record + OPEN_BLOCK_IMPACT, ofBlock);
        Memory.putUnsignedShort(
                record + IMPACT, Impact.with(Memory.getUnsignedShort(record + IMPACT), frequency, length));
        Memory.putInt(record + LAST_TEXT, text);
        Memory.putInt(record + USED, usedAfter);
        Memory.putInt(record + LIVE, Memory.getInt(record + LIVE) + 1);
        VarHandle.releaseFence();
        Memory.putInt(record + COUNT, count);
    }

    private static long putVarint(long address, int value) {
        long at = address;
        int rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            Memory.putByte(at++, (byte) (rest | 0x80));
        }
        Memory.putByte(at, (byte) rest);
        return at + 1;
    }
}
