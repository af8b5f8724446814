package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.message.Problem;
import dunlin.service.Limits;
import dunlin.service.Read;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/** The fields of one query, as they are read. Those beside {@code queries} are the defaults of each. */
final class QuestionFields {
    static final List<String> NAMES = List.of(
            "vector",
            "element",
            "count",
            "ef",
            "filter",
            "filterEf",
            "epsilon",
            "exact",
            "withAttributes",
            "withVectors",
            "groupBy",
            "groupLimit",
            "diversity",
            "candidates",
            "offset",
            "after");

    /** Each is compared with every result that is chosen. */
    static final int MAX_CANDIDATES = 1000;

    private static final int DEFAULT_COUNT = 10;
    private static final int DEFAULT_CANDIDATES = 100;
    private static final int CANDIDATES_PER_RESULT = 4;

    private final Map<String, Object> given = new HashMap<>();
    private final Limits limits;

    QuestionFields(Limits limits) {
        this.limits = limits;
    }

    void read(JsonInput in) throws IOException {
        String field = in.field();
        if (given.containsKey(field.equals("vector") ? "element" : field.equals("element") ? "vector" : "")) {
            throw in.invalid("give a vector or an element, not both");
        }
        given.put(
                field,
                switch (field) {
                    case "vector" -> new Read.ByVector(ValueInput.vector(in, limits));
                    case "element" -> new Read.ByElement(ValueInput.name(in));
                    case "count", "groupLimit" -> in.positive(limits.count());
                    case "ef", "filterEf" -> in.positive(limits.effort());
                    case "filter" -> ValueInput.filter(in, limits);
                    case "epsilon" -> number(in, Double.MAX_VALUE, "must be finite and at least 0");
                    case "exact", "withAttributes", "withVectors" -> in.bool();
                    case "groupBy" -> attribute(in);
                    case "diversity" -> number(in, 1, "must be from 0 to 1");
                    case "candidates" -> in.positive(Math.min(MAX_CANDIDATES, limits.count()));
                    case "offset" -> (int) in.whole(0, limits.count());
                    case "after" ->
                        SearchCursor.parse(in.string())
                                .orElseThrow(() -> in.invalid("must be the next of an earlier reply"));
                    default -> throw in.unread();
                });
    }

    /** Takes what it lacks from the defaults. */
    void inherit(QuestionFields defaults) {
        boolean hasTarget = given.containsKey("vector") || given.containsKey("element");
        defaults.given.forEach((field, value) -> {
            if (!hasTarget || !(value instanceof Read.Target)) {
                given.putIfAbsent(field, value);
            }
        });
    }

    /** @param path what goes before the name of a field in a problem */
    Question toQuestion(String path) {
        Read.Target target = get("vector", Read.Target.class)
                .or(() -> get("element", Read.Target.class))
                .orElseThrow(() -> Problem.invalid(path + "vector", "a search needs a vector or an element"));
        requireBeside("groupLimit", "groupBy", path);
        requireBeside("candidates", "diversity", path);
        if (given.containsKey("after") && (given.containsKey("offset") || given.containsKey("diversity"))) {
            throw Problem.invalid(path + "after", "cannot be used with offset or diversity");
        }
        SearchOptions options = new SearchOptions(
                whole("count", Math.min(DEFAULT_COUNT, limits.count())),
                whole("ef", 0),
                get("filter", Filter.class).orElse(null),
                whole("filterEf", 0),
                1 - get("epsilon", Double.class).orElse(Double.POSITIVE_INFINITY),
                flag("exact"),
                new Detail(flag("withAttributes"), flag("withVectors")),
                get("groupBy", Filter.class)
                        .map(field -> new Grouping(field, whole("groupLimit", 1)))
                        .orElse(null));
        return new Question(
                new Read.Search(target, options),
                given.containsKey("offset") ? OptionalInt.of(whole("offset", 0)) : OptionalInt.empty(),
                get("after", SearchCursor.class).orElse(null),
                get("diversity", Double.class).orElse(0.0),
                given.containsKey("diversity") ? candidates(options.count(), path) : 0);
    }

    /** The default does not depend on the offset, so that all pages are cut from one order. */
    private int candidates(int count, String path) {
        int most = Math.min(MAX_CANDIDATES, limits.count());
        int candidates = whole("candidates", (int)
                Math.min(most, Math.max(DEFAULT_CANDIDATES, (long) CANDIDATES_PER_RESULT * count)));
        if ((long) whole("offset", 0) + count > candidates) {
            throw Problem.invalid(
                    path + "candidates",
                    "is " + candidates + ", but must be at least offset + count, and at most " + most);
        }
        return candidates;
    }

    private void requireBeside(String field, String needed, String path) {
        if (given.containsKey(field) && !given.containsKey(needed)) {
            throw Problem.invalid(path + field, "needs " + needed);
        }
    }

    /** As a filter names it, where the first dot may be left out. */
    private Filter attribute(JsonInput in) throws IOException {
        String name = ValueInput.text(in).toString();
        Filter field = ValueInput.filter(in, Bytes.utf8(name.startsWith(".") ? name : "." + name), limits);
        if (!Grouping.isField(field)) {
            throw in.invalid("must be one attribute, such as .author or .book.author");
        }
        return field;
    }

    private static double number(JsonInput in, double most, String expected) throws IOException {
        double number = in.number();
        if (number < 0 || number > most) {
            throw in.invalid(expected);
        }
        return number;
    }

    private int whole(String field, int otherwise) {
        return get(field, Integer.class).orElse(otherwise);
    }

    private boolean flag(String field) {
        return get(field, Boolean.class).orElse(false);
    }

    private <T> Optional<T> get(String field, Class<T> type) {
        return Optional.ofNullable(given.get(field)).map(type::cast);
    }
}
