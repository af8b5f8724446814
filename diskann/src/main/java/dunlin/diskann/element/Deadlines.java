package dunlin.diskann.element;

import dunlin.diskann.Revision;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.LongStream;

/**
 * When each ordinal's element expires, at one moment. Moments share the blocks that did not change between them, and a
 * block in which nothing expires takes no memory.
 */
final class Deadlines {
    private static final long NONE = Long.MAX_VALUE;
    private static final int BLOCK = 256;
    private static final long[] NOTHING =
            LongStream.generate(() -> NONE).limit(BLOCK).toArray();

    /** Twice the time, plus 1 for an element with attributes. */
    private long[][] blocks;

    private long[] soonestOfBlock;
    private final BitSet copied = new BitSet();

    /** Is told of an element that has expired. */
    interface Visitor {
        void visit(int ordinal, boolean hasAttributes);
    }

    Deadlines() {
        blocks = new long[0][];
        soonestOfBlock = new long[0];
    }

    /** The next moment, whose changes leave the one before as it is. */
    Deadlines(Deadlines before) {
        blocks = before.blocks.clone();
        soonestOfBlock = before.soonestOfBlock.clone();
    }

    void set(int ordinal, long expiresAt, boolean hasAttributes) {
        int index = ordinal / BLOCK;
        boolean never = expiresAt == Revision.NEVER;
        if (never && (index >= blocks.length || soonestOfBlock[index] == NONE)) {
            return;
        }
        long[] block = writable(index);
        long before = block[ordinal % BLOCK];
        block[ordinal % BLOCK] = never ? NONE : 2 * expiresAt + (hasAttributes ? 1 : 0);
        soonestOfBlock[index] = before != NONE && before == soonestOfBlock[index]
                ? least(block)
                : Math.min(soonestOfBlock[index], block[ordinal % BLOCK]);
        if (soonestOfBlock[index] == NONE) {
            blocks[index] = NOTHING;
            copied.clear(index);
        }
    }

    /** A time so far off that it never comes, if nothing expires. */
    long soonest() {
        return least(soonestOfBlock) / 2;
    }

    /** Visits the elements that have expired by now, and gives the time at which the next one does. */
    long visitExpired(long now, Visitor visitor) {
        long next = NONE;
        for (int index = 0; index < blocks.length; index++) {
            if (soonestOfBlock[index] / 2 > now) {
                next = Math.min(next, soonestOfBlock[index]);
                continue;
            }
            for (int i = 0; i < BLOCK; i++) {
                long entry = blocks[index][i];
                if (entry / 2 <= now) {
                    visitor.visit(index * BLOCK + i, entry % 2 != 0);
                } else {
                    next = Math.min(next, entry);
                }
            }
        }
        return next / 2;
    }

    long memoryBytes() {
        return Arrays.stream(soonestOfBlock).filter(time -> time != NONE).count() * BLOCK * Long.BYTES;
    }

    private long[] writable(int index) {
        int known = blocks.length;
        if (index >= known) {
            blocks = Arrays.copyOf(blocks, index + 1);
            soonestOfBlock = Arrays.copyOf(soonestOfBlock, index + 1);
            Arrays.fill(blocks, known, index + 1, NOTHING);
            Arrays.fill(soonestOfBlock, known, index + 1, NONE);
        }
        if (!copied.get(index)) {
            blocks[index] = blocks[index].clone();
            copied.set(index);
        }
        return blocks[index];
    }

    private static long least(long[] entries) {
        long least = NONE;
        for (long entry : entries) {
            least = Math.min(least, entry);
        }
        return least;
    }
}
