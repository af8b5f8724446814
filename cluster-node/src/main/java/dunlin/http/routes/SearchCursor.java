package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.service.WideSearch;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The last result of a page. The next page has only what ranks after it, so nothing comes twice, although a deeper
 * search may find what the one before missed.
 *
 * @param depth how many results have been given so far
 */
record SearchCursor(int depth, WideSearch.Found last) {
    private static final byte FORMAT = 1;
    private static final int FIXED_BYTES = 1 + Integer.BYTES + Integer.BYTES + Double.BYTES;

    static Optional<SearchCursor> parse(String text) {
        try {
            ByteBuffer in = ByteBuffer.wrap(Base64.getUrlDecoder().decode(text));
            if (in.remaining() < FIXED_BYTES || in.get() != FORMAT) {
                return Optional.empty();
            }
            int depth = in.getInt();
            int set = in.getInt();
            double score = in.getDouble();
            Element element =
                    new Element(Bytes.wrap(Arrays.copyOfRange(in.array(), FIXED_BYTES, in.limit())), null, null);
            return Optional.of(new SearchCursor(depth, new WideSearch.Found(set, new Hit(element, score))))
                    .filter(_ -> depth > 0);
        } catch (IllegalArgumentException _) {
            return Optional.empty();
        }
    }

    /** What ranks after the score that the last result had. */
    Stream<WideSearch.Found> pastScore(List<WideSearch.Found> ranking) {
        return ranking.stream().filter(found -> WideSearch.Found.BEST_FIRST.compare(last, found) < 0);
    }

    /** What ranks after the last result now, or if that is gone, from its place on. It is for scores that any write shifts. */
    Stream<WideSearch.Found> pastElement(List<WideSearch.Found> ranking) {
        Bytes name = last.hit().element().name();
        int given = IntStream.range(0, ranking.size())
                .filter(i -> ranking.get(i).set() == last.set()
                        && ranking.get(i).hit().element().name().equals(name))
                .map(i -> i + 1)
                .findFirst()
                .orElse(depth - 1);
        return ranking.stream().skip(given);
    }

    String encode() {
        Bytes name = last.hit().element().name();
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(ByteBuffer.allocate(FIXED_BYTES + name.length())
                        .put(FORMAT)
                        .putInt(depth)
                        .putInt(last.set())
                        .putDouble(last.hit().score())
                        .put(name.array())
                        .array());
    }
}
