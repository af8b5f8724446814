package dunlin.http.routes;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Bytes;
import dunlin.http.message.Call;
import dunlin.http.message.Reply;
import dunlin.http.message.RequestTarget;
import dunlin.service.Limits;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The part of a listing that a client asks for.
 *
 * @param path of the listing, as a link to its next page begins
 */
record Page(String path, int database, @Nullable Bytes after, int limit) {
    static final int DEFAULT_LIMIT = 100;
    static final int MAX_LIMIT = 10_000;

    /** Writes the fields of one item. */
    interface ItemWriter<T> {
        void write(JsonGenerator out, T item) throws IOException;
    }

    static Page of(Call call, String path, Limits limits) {
        int limit = (int) call.limited("limit", maxLimit(limits)).orElse(defaultLimit(limits));
        return new Page(path, call.database(), call.parameters().get("after"), limit);
    }

    /** One more than a page is read, and that too must be within the service's limit. */
    static int maxLimit(Limits limits) {
        return Math.clamp(limits.count() - 1, 1, MAX_LIMIT);
    }

    static int defaultLimit(Limits limits) {
        return Math.min(DEFAULT_LIMIT, maxLimit(limits));
    }

    /** How many items to read: one more than the page holds tells whether another page follows. */
    int lookahead() {
        return limit + 1;
    }

    <T> Reply reply(String field, List<T> found, Function<T, Bytes> nameOf, ItemWriter<T> writer) {
        String next = found.size() > limit ? link(nameOf.apply(found.get(limit - 1))) : null;
        return listing(field, found.subList(0, Math.min(limit, found.size())), next, writer);
    }

    /** @param next the link to the next page, if there is one */
    static <T> Reply listing(String field, List<T> items, @Nullable String next, ItemWriter<T> writer) {
        return new Reply.Sized("limit", out -> {
            out.writeArrayFieldStart(field);
            for (T item : items) {
                out.writeStartObject();
                writer.write(out, item);
                out.writeEndObject();
            }
            out.writeEndArray();
            out.writeStringField("next", next);
        });
    }

    private String link(Bytes last) {
        return path + "?after=" + RequestTarget.encode(last) + "&limit=" + limit
                + (database == 0 ? "" : "&db=" + database);
    }
}
