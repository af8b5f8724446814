package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.service.WideSearch;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;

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

    boolean precedes(WideSearch.Found found) {
        return WideSearch.Found.BEST_FIRST.compare(last, found) < 0;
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
