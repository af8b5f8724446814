package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.diskann.filter.Filter;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.message.Problem;
import dunlin.service.Limits;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The elements that a request chooses, as its fields are read: by ids, or by a condition, a filter or both. */
final class Selection {
    static final List<String> FIELDS = List.of("ids", "filter", "where");

    private final Limits limits;
    private final int maxIds;
    private @Nullable List<Bytes> ids;
    private @Nullable Filter filter;

    /** The field that was read last. */
    private String earlier = "";

    Selection(Limits limits, int maxIds) {
        this.limits = limits;
        this.maxIds = maxIds;
    }

    /** The fields of a body that has these and some more. */
    static List<String> fieldsAnd(String... more) {
        return Stream.concat(FIELDS.stream(), Stream.of(more)).toList();
    }

    void read(JsonInput in) throws IOException {
        if (ids != null || (filter != null && in.field().equals("ids"))) {
            throw in.invalid("give ids or a " + (in.field().equals("ids") ? earlier : in.field()) + ", not both");
        }
        earlier = in.field();
        switch (in.field()) {
            case "ids" -> ids = in.list(ValueInput::name, maxIds);
            case "filter" -> filter = ValueInput.filter(in, limits).and(filter);
            case "where" -> filter = ValueInput.condition(in, limits).and(filter);
            default -> throw in.unread();
        }
    }

    /**
     * For a write, which must not reach every element by an omission.
     *
     * @param path what goes before the name of a field in a problem
     */
    Selection required(String path) {
        if (ids == null && filter == null) {
            throw Problem.invalid(path + "ids", "is required, unless there is a filter or a where");
        }
        return this;
    }

    Optional<List<Bytes>> ids() {
        return Optional.ofNullable(ids);
    }

    /** Null where all elements are chosen. */
    @Nullable
    Filter toFilter() {
        return ids == null ? filter : Filter.ofIds(ids);
    }
}
