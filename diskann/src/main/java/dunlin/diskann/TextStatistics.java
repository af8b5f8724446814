package dunlin.diskann;

import java.util.List;
import java.util.stream.IntStream;

/**
 * What BM25 needs to know of a collection for one query.
 *
 * @param texts the elements whose text has a word
 * @param words the sum of their lengths
 * @param frequencies for each different term of the query, in the order of their first use, the texts that have it
 */
public record TextStatistics(long texts, long words, List<Long> frequencies) {
    /** Those of two collections of one language, taken as one. */
    public TextStatistics plus(TextStatistics other) {
        return new TextStatistics(
                texts + other.texts,
                words + other.words,
                IntStream.range(0, frequencies.size())
                        .mapToObj(i -> frequencies.get(i) + other.frequencies.get(i))
                        .toList());
    }
}
