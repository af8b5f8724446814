package dunlin.diskann.index.text;

/**
 * Two bytes that bound the score of any of some postings, whatever the statistics. The low one is the highest frequency, and
 * the high one the fewest words that a text has for each use of the term, in quarters. Part of the stored format.
 */
final class Impact {
    private static final int MAX = 255;
    private static final int PARTS_OF_WORD = 4;

    /** Of no postings. */
    static final int NONE = MAX << 8;

    private Impact() {}

    /** With one more posting, of a text of this length. */
    static int with(int impact, int frequency, int length) {
        int most = Math.min(MAX, Math.max(impact & MAX, frequency));
        int least = (int) Math.min(impact >>> 8, (long) PARTS_OF_WORD * length / frequency);
        return least << 8 | most;
    }

    static double mostFrequency(int impact) {
        return (impact & MAX) == MAX ? Double.POSITIVE_INFINITY : impact & MAX;
    }

    static double leastSpacing(int impact) {
        return (double) (impact >>> 8) / PARTS_OF_WORD;
    }
}
