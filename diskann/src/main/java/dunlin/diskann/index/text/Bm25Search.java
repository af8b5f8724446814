package dunlin.diskann.index.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.diskann.TextStatistics;
import dunlin.diskann.element.Elements;
import dunlin.diskann.memory.Bits;
import dunlin.diskann.memory.Meter;
import dunlin.diskann.search.KeywordQuery;
import dunlin.diskann.search.TopHits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Finds the best texts for one query by MaxScore. The terms that could not lift a text into the results by themselves are
 * only looked up, for texts that the others have found. Those others are read in full, a window of texts at a time.
 *
 * <p>Scores are summed as integers. The order of the terms changes as the results improve, and with floating point two equal
 * texts would then get different scores.
 */
final class Bm25Search {
    private static final double K1 = 1.2;
    private static final double B = 0.75;

    /** The integer that stands for a score of 1. */
    private static final double ONE = 0x1p40;

    private static final int WINDOW = 1024;

    /** In components of vectors. */
    private static final long COST_OF_POSTING = 32;

    private final TextView view;
    private final double perWord;
    private final Term[] terms;

    /** The most that the first so many terms can add to a score. */
    private final long[] bounds;

    private final long[] sums = new long[WINDOW];
    private final long[] found = new long[WINDOW / Long.SIZE];

    private record Term(PostingCursor cursor, double weight, long bound) {}

    Bm25Search(TextView view, KeywordQuery query, TextStatistics statistics) {
        this.view = view;
        // Statistics that were gathered a moment ago may be those of an empty set.
        perWord = K1 * B * Math.max(1, statistics.texts()) / Math.max(1, statistics.words());
        List<Term> present = new ArrayList<>();
        for (int i = 0; i < query.terms().size(); i++) {
            long record = view.terms().find(query.terms().get(i).getBytes(UTF_8));
            if (record != TermTable.NONE) {
                PostingCursor cursor = new PostingCursor(record);
                double weight = ONE
                        * query.repeats().get(i)
                        * idf(statistics.frequencies().get(i), statistics.texts());
                double best =
                        1 + K1 * (1 - B) / Postings.mostFrequency(record) + perWord * Postings.leastSpacing(record);
                present.add(new Term(cursor, weight, (long) (weight / best) + 2));
            }
        }
        present.sort(Comparator.comparingLong(Term::bound));
        terms = present.toArray(Term[]::new);
        bounds = new long[terms.length + 1];
        for (int i = 0; i < terms.length; i++) {
            bounds[i + 1] = bounds[i] + terms[i].bound;
        }
    }

    void run(Elements elements, long[] wanted, TopHits top) {
        Meter meter = Meter.current();
        int lookedUp = 0;
        while (true) {
            while (lookedUp < terms.length && bounds[lookedUp + 1] < thresholdOf(top)) {
                lookedUp++;
            }
            int start = PostingCursor.END;
            for (int i = lookedUp; i < terms.length; i++) {
                start = Math.min(start, terms[i].cursor.text);
            }
            if (start > view.lastText()) {
                return;
            }
            int end = Math.min(start + WINDOW, view.lastText() + 1);
            long postings = 0;
            for (int i = lookedUp; i < terms.length; i++) {
                postings += accumulate(terms[i], start, end);
            }
            meter.work(COST_OF_POSTING * (terms.length + postings * (1 + lookedUp)));
            collect(start, lookedUp, elements, wanted, top);
        }
    }

    /** Adds a term's share to the texts of a window, and tells how many have it. */
    private int accumulate(Term term, int start, int end) {
        int count = 0;
        for (PostingCursor cursor = term.cursor; cursor.text < end; cursor.next()) {
            int place = cursor.text - start;
            sums[place] += share(term, view.length(cursor.text));
            found[place >>> 6] |= 1L << place;
            count++;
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
                        top.offer(elements, view.ordinal(text), sum / ONE);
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
            terms[i].cursor.advance(text);
            if (terms[i].cursor.text == text) {
                sum += share(terms[i], view.length(text));
            }
        }
        return sum;
    }

    private long share(Term term, int length) {
        int frequency = term.cursor.frequency;
        return (long) (term.weight * frequency / (frequency + K1 * (1 - B) + perWord * length));
    }

    /** A little low, since a large sum is rounded when it becomes a score. */
    private static long thresholdOf(TopHits top) {
        return (long) (Math.nextDown(top.threshold()) * ONE);
    }

    private static double idf(long frequency, long texts) {
        return Math.log1p((Math.max(0, texts - frequency) + 0.5) / (frequency + 0.5));
    }
}
