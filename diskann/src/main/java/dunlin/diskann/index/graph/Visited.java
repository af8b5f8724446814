package dunlin.diskann.index.graph;

import dunlin.diskann.memory.OrdinalList;
import java.util.Arrays;

/** The ordinals that one walk has met. A bit each, so that it stays in the processor's cache. */
final class Visited {
    private final OrdinalList added = new OrdinalList();
    private long[] bits = new long[0];

    /** Returns whether the ordinal is new. */
    boolean add(int ordinal) {
        int word = ordinal >>> 6;
        if (word >= bits.length) {
            bits = Arrays.copyOf(bits, word * 2 + 1);
        }
        long before = bits[word];
        if ((before & 1L << ordinal) != 0) {
            return false;
        }
        bits[word] = before | 1L << ordinal;
        added.add(word);
        return true;
    }

    /** 1 if the ordinal was not added, and otherwise 0. */
    long lacks(int ordinal) {
        int word = ordinal >>> 6;
        return word < bits.length ? ~bits[word] >>> ordinal & 1 : 1;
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
