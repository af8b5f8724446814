package dunlin.diskann.index.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.TextStatistics;
import dunlin.diskann.element.Elements;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.search.KeywordQuery;
import dunlin.diskann.search.TopHits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Finds the best texts for one query by block-max MaxScore, a window of texts at a time. The terms that could not lift a text
 * into the results by themselves are only looked up, for the texts that the others have found. Those others are read, but for
 * the blocks that could not make the results even with the most that all other terms can add.
 */
final class Bm25Search {
    /** A short window has tight bounds, but each window costs some work for every term. */
    private static final int WINDOW_PER_TERM = 256;

    private static final int FIRST_WINDOW = 128;
    private static final int MAX_WINDOW = 4096;

    /** In components of vectors. */
    private static final long COST_OF_POSTING = 32;

    private static final Comparator<TermScorer> LEAST_FIRST = Comparator.comparingLong(term -> term.mostInWindow);

    private final TextView view;

    /** From the one that can add the least. */
    private final TermScorer[] terms;

    /** The same, by what they can add in the present window. */
    private final TermScorer[] inWindow;

    /** The most that the first so many of those can add. */
    private final long[] bounds;

    // For each text of the window.
    private final long[] sums;
    private final long[] found;

    Bm25Search(TextView view, KeywordQuery query, TextStatistics statistics) {
        this.view = view;
        List<TermScorer> present = new ArrayList<>();
        for (int i = 0; i < query.terms().size(); i++) {
            long record = view.terms().find(query.terms().get(i).getBytes(UTF_8));
            if (record != TermTable.NONE) {
                present.add(new TermScorer(
                        new PostingCursor(record),
                        query.repeats().get(i),
                        statistics.frequencies().get(i),
                        statistics));
            }
        }
        present.sort(LEAST_FIRST);
        terms = present.toArray(TermScorer[]::new);
        inWindow = terms.clone();
        bounds = new long[terms.length + 1];
        sums = new long[Math.min(MAX_WINDOW, WINDOW_PER_TERM * (1 + terms.length))];
        found = new long[sums.length / Long.SIZE];
    }

    void run(Elements elements, long[] wanted, TopHits top) {
        Meter meter = Meter.current();
        // The first so many terms are too weak everywhere, so no window starts for their sake.
        int weak = 0;
        long ofWeak = 0;
        for (int end = 1; ; ) {
            long threshold = thresholdOf(top);
            for (; weak < terms.length && ofWeak + terms[weak].most < threshold; weak++) {
                ofWeak += terms[weak].most;
                terms[weak].mostInWindow = terms[weak].most;
            }
            int start = PostingCursor.END;
            for (int i = weak; i < terms.length; i++) {
                terms[i].cursor.advance(end);
                start = Math.min(start, terms[i].cursor.text);
            }
            if (start > view.lastText()) {
                return;
            }
            // Until there is a threshold nothing can be skipped, so the first windows are short.
            end = Math.min(start + Math.min(sums.length, FIRST_WINDOW + end), view.lastText() + 1);
            for (int i = weak; i < terms.length; i++) {
                terms[i].bindWindow(end);
            }
            int lookedUp = partition(threshold);
            long postings = 0;
            for (int i = lookedUp; i < terms.length; i++) {
                postings += accumulate(
                        inWindow[i], start, end, threshold - (bounds[terms.length] - inWindow[i].mostInWindow));
            }
            meter.work(COST_OF_POSTING * (terms.length + postings * (1 + lookedUp)));
            if (postings > 0) {
                collect(start, lookedUp, elements, wanted, top);
            }
        }
    }

    /** Orders the terms for the present window, and tells how many of the first cannot reach the threshold together. */
    private int partition(long threshold) {
        Arrays.sort(inWindow, LEAST_FIRST);
        int lookedUp = 0;
        for (int i = 0; i < inWindow.length; i++) {
            bounds[i + 1] = bounds[i] + inWindow[i].mostInWindow;
            lookedUp += bounds[i + 1] < threshold ? 1 : 0;
        }
        return lookedUp;
    }

    /**
     * Adds a term's share to the texts of a window, and tells to how many.
     *
     * @param least the share below which a text cannot make the results, and so may as well be left short
     */
    private int accumulate(TermScorer term, int start, int end, long least) {
        PostingCursor cursor = term.cursor;
        cursor.advance(start);
        int count = 0;
        while (cursor.text < end) {
            if (least > 0) {
                term.skipBlocksBelow(least, end);
            }
            for (int last = Math.min(end - 1, cursor.lastOf(cursor.block())); cursor.text <= last; cursor.next()) {
                long share = term.share(view.length(cursor.text));
                if (share >= least) {
                    int place = cursor.text - start;
                    sums[place] += share;
                    found[place >>> 6] |= 1L << place;
                }
                count++;
            }
        }
        return count;
    }

    /** Completes the scores of a window's texts, and empties it. */
    private void collect(int start, int lookedUp, Elements elements, long[] wanted, TopHits top) {
        long threshold = thresholdOf(top);
        for (int word = 0; word < found.length; word++) {
            for (long left = found[word]; left != 0; left &= left - 1) {
                int place = word * Long.SIZE + Long.numberOfTrailingZeros(left);
                int text = start + place;
                long sum = sums[place];
                sums[place] = 0;
                if (sum + bounds[lookedUp] >= threshold && view.isLive(text) && Bits.has(wanted, view.ordinal(text))) {
                    sum = complete(text, sum, lookedUp, threshold);
                    if (sum >= threshold) {
                        top.offer(elements, view.ordinal(text), sum / TermScorer.ONE);
                        threshold = thresholdOf(top);
                    }
                }
            }
            found[word] = 0;
        }
    }

    /** Adds the shares of the first terms, until it is clear that the text stays below the threshold. */
    private long complete(int text, long partial, int lookedUp, long threshold) {
        long sum = partial;
        for (int i = lookedUp - 1; i >= 0 && sum + bounds[i + 1] >= threshold; i--) {
            sum += inWindow[i].lookUp(text, view.length(text), threshold - sum - bounds[i]);
        }
        return sum;
    }

    /** A little low, since a large sum is rounded when it becomes a score. */
    private static long thresholdOf(TopHits top) {
        return (long) (Math.max(0, Math.nextDown(top.threshold())) * TermScorer.ONE);
    }
}
