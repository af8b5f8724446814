package dunlin.diskann.index.text;

import dunlin.diskann.memory.Memory;

/**
 * The index at one moment. Any thread may read it, while it holds an epoch of that moment.
 *
 * @param texts the address of an entry for each text number, from 1
 * @param lastText the highest number of this moment
 * @param removals how many of those texts are removed
 * @param words the length of all the others
 */
record TextView(TermTable terms, long texts, int lastText, int removals, long words) {
    // An entry of a text. It is part of the stored format.
    static final int TEXT_BYTES = 12;
    static final int LENGTH = 0;
    static final int ORDINAL = 4;

    /** 0, or the number of removals that there had been once this text was removed. */
    static final int REMOVAL = 8;

    int length(int text) {
        return field(text, LENGTH);
    }

    int ordinal(int text) {
        return field(text, ORDINAL);
    }

    boolean isLive(int text) {
        int removal = field(text, REMOVAL);
        return removal == 0 || removal > removals;
    }

    int liveTexts() {
        return lastText - removals;
    }

    private int field(int text, int field) {
        return Memory.getInt(texts + (long) TEXT_BYTES * text + field);
    }
}
