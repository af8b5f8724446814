package dunlin.diskann.index.text;

import dunlin.diskann.memory.Memory;
import java.lang.invoke.VarHandle;

/**
 * Goes through the postings that a term had when the cursor was made. For one thread.
 *
 * <p>The postings after the last full block count as one more block, which has the impact of the whole term and never ends.
 */
final class PostingCursor {
    /** The text number of a cursor that has passed its last posting. */
    static final int END = Integer.MAX_VALUE;

    final int count;
    final int impact;
    int text;
    int frequency;

    private final int fullBlocks;
    private final long first;
    private final long end;
    private long at;
    private int read;

    /** It stands at the first posting. */
    PostingCursor(long record) {
        count = Memory.getInt(record + Postings.COUNT);
        VarHandle.acquireFence();
        impact = Memory.getUnsignedShort(record + Postings.IMPACT);
        fullBlocks = count / Postings.BLOCK;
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
        text += code >>> Postings.FREQUENCY_BITS;
        int small = code & Postings.FREQUENCY_MASK;
        frequency = small != 0 ? small : varint();
    }

    /** Moves on to the first text with this number or a higher one. */
    void advance(int target) {
        skipTo(target);
        // In local variables, since each posting's place depends on the one before. Most take one byte.
        int number = text;
        long place = at;
        int done = read;
        int code = frequency;
        while (number < target && done < count) {
            int next = Memory.getByte(place);
            if (next < 0 || (next & Postings.FREQUENCY_MASK) == 0) {
                break;
            }
            code = next & Postings.FREQUENCY_MASK;
            number += next >>> Postings.FREQUENCY_BITS;
            place++;
            done++;
        }
        text = number;
        at = place;
        read = done;
        frequency = code;
        while (text < target) {
            next();
        }
    }

    /** Moves on to the block that would have this text number, without reading more than its first posting. */
    void skipTo(int target) {
        int block = block();
        if (text < target && lastOf(block) < target) {
            do {
                block++;
            } while (lastOf(block) < target);
            moveTo(block);
        }
    }

    /** That of the posting that it stands at. */
    int block() {
        return (read - 1) / Postings.BLOCK;
    }

    /** The highest text number in a block. */
    int lastOf(int block) {
        return block < fullBlocks ? Memory.getInt(skipOf(block)) : END;
    }

    int impactOf(int block) {
        return block < fullBlocks ? Memory.getUnsignedShort(skipOf(block) + Postings.SKIP_IMPACT) : impact;
    }

    /** Goes to the first posting of a later block. */
    void moveTo(int block) {
        text = lastOf(block - 1);
        at = first + Memory.getInt(skipOf(block - 1) + Postings.SKIP_END);
        read = block * Postings.BLOCK;
        next();
    }

    private long skipOf(int block) {
        return end - (block + 1L) * Postings.SKIP_BYTES;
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
