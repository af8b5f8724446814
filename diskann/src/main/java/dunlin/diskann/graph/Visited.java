package dunlin.diskann.graph;

import dunlin.diskann.memory.SlotList;
import java.util.Arrays;

/** The slots that one walk has met. A bit each, so that it stays in the processor's cache. */
public final class Visited {
    private final SlotList added = new SlotList();
    private long[] bits = new long[0];

    /** Returns whether the slot is new. */
    public boolean add(int slot) {
        return mark(slot) != 0;
    }

    /** Returns 1 if the slot is new, and otherwise 0. */
    int mark(int slot) {
        int word = slot >>> 6;
        if (word >= bits.length) {
            bits = Arrays.copyOf(bits, word * 2 + 1);
        }
        int isNew = (int) (~bits[word] >>> slot) & 1;
        bits[word] |= 1L << slot;
        added.add(word, isNew);
        return isNew;
    }

    void clear() {
        if (added.size() > bits.length / 8) {
            Arrays.fill(bits, 0);
        } else {
            for (int i = 0; i < added.size(); i++) {
                bits[added.get(i)] = 0;
            }
        }
        added.clear();
    }
}
