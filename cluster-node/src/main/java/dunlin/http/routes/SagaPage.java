package dunlin.http.routes;

import dunlin.http.message.Call;
import dunlin.http.message.Reply;
import dunlin.persistence.jdbc.SagaState;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * The part of a listing of migrations or jobs that a client asks for. They come newest first.
 *
 * @param path of the listing, as a link to its next page begins
 */
record SagaPage(String path, long below, boolean activeOnly, int limit) {
    static SagaPage of(Call call, String path) {
        int limit = (int) call.limited("limit", Page.MAX_LIMIT).orElse(Page.DEFAULT_LIMIT);
        return new SagaPage(
                path, call.number("after", 0, Long.MAX_VALUE).orElse(Long.MAX_VALUE), call.flag("active"), limit);
    }

    static String word(SagaState state) {
        return SetRoutes.word(state).replace('_', '-');
    }

    /** How many to read: one more than the page holds tells whether another page follows. */
    int lookahead() {
        return limit + 1;
    }

    <T> Reply reply(String field, List<T> found, ToLongFunction<T> idOf, Page.ItemWriter<T> writer) {
        String next = found.size() > limit
                ? "%s?after=%d&limit=%d&active=%s"
                        .formatted(path, idOf.applyAsLong(found.get(limit - 1)), limit, activeOnly)
                : null;
        return Page.listing(field, found.subList(0, Math.min(limit, found.size())), next, writer);
    }
}
