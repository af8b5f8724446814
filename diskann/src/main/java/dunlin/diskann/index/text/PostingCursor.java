package dunlin.diskann.index.text;

import dunlin.diskann.memory.Memory;
import java.lang.invoke.VarHandle;

/** Goes through the postings that a term had when the cursor was made. For one thread. */
final class PostingCursor {
    /** The text number of a cursor that has passed its last posting. */
    static final int END = Integer.MAX_VALUE;

    final int count;
    int text;
    int frequency;

    private final long first;
    private final long end;
    private long at;
    private int read;

    /** It stands at the first posting. */
    PostingCursor(long record) {
        count = Memory.getInt(record + Postings.COUNT);
        VarHandle.acquireFence();
        first = Postings.first(record);
        end = Postings.end(record);
        at = first;
        next();
    }

    void next() {
        if (read == count) {
            text = END;
            return;
        }
        read++;
        int code = varint();
        text += code >>> 1;
        frequency = (code & 1) != 0 ? 1 : varint();
    }

    /** Moves on to the first text with this number or a higher one. */
    void advance(int target) {
        if (text >= target) {
            return;
        }
        for (int block = read / Postings.BLOCK; block < count / Postings.BLOCK; block++) {
            long skip = end - (block + 1L) * Postings.SKIP_BYTES;
            int last = Memory.getInt(skip);
            if (last >= target) {
                break;
            }
            text = last;
            at = first + Memory.getInt(skip + Integer.BYTES);
            read = (block + 1) * Postings.BLOCK;
        }
        while (text < target) {
            next();
        }
    }

    private int varint() {
        int next = Memory.getByte(at++);
        int value = next & 0x7F;
        for (int shift = 7; next < 0; shift += 7) {
            next = Memory.getByte(at++);
            value |= (next & 0x7F) << shift;
        }
        return value;
    }
}
