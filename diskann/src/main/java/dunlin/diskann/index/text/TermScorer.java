package dunlin.diskann.index.text;

import dunlin.diskann.TextStatistics;

/**
 * One term of a query: its postings, and what it adds to a BM25 score. For one thread.
 *
 * <p>Scores are integers. The order in which terms are summed changes as the results improve, and with floating point two
 * equal texts would then get different scores.
 */
final class TermScorer {
    /** The integer that stands for a score of 1. */
    static final double ONE = 0x1p40;

    private static final double K1 = 1.2;
    private static final double B = 0.75;

    /** Bounds are this much too high, since a share is rounded in other steps. */
    private static final int ROUNDING = 64;

    final PostingCursor cursor;

    /** The most that it adds to any text. */
    final long most;

    /** The most that it adds to a text of the present window. */
    long mostInWindow;

    private final double weight;
    private final double perWord;

    /** @param having how many texts of the collection have the term */
    TermScorer(PostingCursor cursor, int repeats, long having, TextStatistics statistics) {
        this.cursor = cursor;
        // The statistics may be from a slightly different moment, even from one at which the set was empty.
        weight = ONE * repeats * Math.log1p((Math.max(0, statistics.texts() - having) + 0.5) / (having + 0.5));
        perWord = K1 * B * Math.max(1, statistics.texts()) / Math.max(1, statistics.words());
        most = bound(cursor.impact);
        mostInWindow = most;
    }

    /** What it adds to the text that its cursor stands at. */
    long share(int length) {
        return (long) (weight * cursor.frequency / (cursor.frequency + norm(length)));
    }

    /** What it adds to a text, or 0 if that is clearly less than is needed. Texts must be asked for in order. */
    long lookUp(int text, int length, long needed) {
        cursor.skipTo(text);
        if (cursor.text > text
                || weight / (1 + norm(length) / Impact.mostFrequency(cursor.impactOf(cursor.block()))) + ROUNDING
                        < needed) {
            return 0;
        }
        cursor.advance(text);
        return cursor.text == text ? share(length) : 0;
    }

    /** Works out {@link #mostInWindow}, for a window from its cursor's place up to this text number. */
    void bindWindow(int end) {
        mostInWindow = 0;
        for (int block = cursor.block(), last = cursor.text - 1; last < end - 1; last = cursor.lastOf(block++)) {
            mostInWindow = Math.max(mostInWindow, bound(cursor.impactOf(block)));
        }
    }

    /** Passes over the blocks in which it adds less than this to every text, as long as they end before a text number. */
    void skipBlocksBelow(long least, int end) {
        int from = cursor.block();
        int block = from;
        while (cursor.lastOf(block) < end && bound(cursor.impactOf(block)) < least) {
            block++;
        }
        if (block > from) {
            cursor.moveTo(block);
        }
    }

    private double norm(int length) {
        return K1 * (1 - B) + perWord * length;
    }

    private long bound(int impact) {
        return (long) (weight
                        / (1 + K1 * (1 - B) / Impact.mostFrequency(impact) + perWord * Impact.leastSpacing(impact)))
                + ROUNDING;
    }
}
