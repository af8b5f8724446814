package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonToken;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.attributes.Projection;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.service.Fusion;
import dunlin.service.Limits;
import dunlin.service.Read;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of one query, as they are read. Those beside {@code queries} are the defaults of each. */
final class QuestionFields {
    static final List<String> NAMES = List.of(
            "vector",
            "element",
            "like",
            "unlike",
            "text",
            "fusion",
            "count",
            "ef",
            "filter",
            "where",
            "filterEf",
            "epsilon",
            "minScore",
            "exact",
            "withAttributes",
            "withVectors",
            "fields",
            "groupBy",
            "groupLimit",
            "diversity",
            "candidates",
            "offset",
            "after");

    static final List<String> FUSION_FIELDS = List.of("textWeight");

    /** Each is compared with every result that is chosen. */
    static final int MAX_CANDIDATES = 1000;

    private static final List<String> VECTORS = List.of("vector", "element", "like");
    private static final Pattern FILTER_NAME = Pattern.compile("[\\w.-]*\\s*");
    private static final int DEFAULT_COUNT = 10;
    private static final int DEFAULT_CANDIDATES = 100;
    private static final int CANDIDATES_PER_RESULT = 4;

    private final Map<String, Object> given = new HashMap<>();
    private final Limits limits;

    private record Names(List<Bytes> all) {}

    QuestionFields(Limits limits) {
        this.limits = limits;
    }

    void read(JsonInput in) throws IOException {
        String field = in.field();
        if (VECTORS.contains(field) && hasVector()) {
            throw in.invalid(
                    field.equals("like") || given.containsKey("like")
                            ? "give like in place of a vector or an element"
                            : "give a vector or an element, not both");
        }
        given.put(
                field,
                switch (field) {
                    case "vector" -> new Read.ByVector(ValueInput.vector(in, limits));
                    case "element" -> new Read.ByElement(ValueInput.name(in));
                    case "like", "unlike" -> new Names(in.list(ValueInput::name, Examples.MAX));
                    case "text" -> new Read.ByText(ValueInput.text(in).toString());
                    case "fusion" -> textWeight(in);
                    case "where" -> ValueInput.condition(in, limits);
                    case "minScore" -> in.number();
                    case "fields" -> ValueInput.fields(in, limits);
                    case "count", "groupLimit" -> in.positive(limits.count());
                    case "ef", "filterEf" -> in.positive(limits.effort());
                    case "filter" -> ValueInput.filter(in, limits);
                    case "epsilon" -> number(in, Double.MAX_VALUE, "must be finite and at least 0");
                    case "exact", "withAttributes", "withVectors" -> in.bool();
                    case "groupBy" -> attribute(in);
                    case "diversity" -> number(in, 1, "must be from 0 to 1");
                    case "candidates" -> in.positive(limits.count());
                    case "offset" -> (int) in.whole(0, limits.count());
                    case "after" ->
                        SearchCursor.parse(in.string())
                                .orElseThrow(() -> in.invalid("must be the next of an earlier reply"));
                    default -> throw in.unread();
                });
    }

    /** Takes what it lacks from the defaults. */
    void inherit(QuestionFields defaults) {
        boolean hasVector = hasVector();
        defaults.given.forEach((field, value) -> {
            if (!hasVector || !(VECTORS.contains(field) || field.equals("unlike"))) {
                given.putIfAbsent(field, value);
            }
        });
    }

    /** @param path what goes before the name of a field in a problem */
    Question toQuestion(String path) {
        requireBeside("unlike", "like", path);
        Examples examples = examples(path);
        Read.Target vector = get("vector", Read.Target.class)
                .or(() -> get("element", Read.Target.class))
                .orElse(
                        examples == null
                                ? null
                                : new Read.ByElement(examples.like().getFirst()));
        Read.ByText text = get("text", Read.ByText.class).orElse(null);
        if (vector == null && text == null) {
            throw Problem.invalid(path + "vector", "a search needs a vector or an element, or else like or text");
        }
        boolean hybrid = vector != null && text != null;
        requireBeside("groupLimit", "groupBy", path);
        require("candidates", hybrid || given.containsKey("diversity"), "diversity, or both a text and a vector", path);
        require("fusion", hybrid, "both a text and a vector", path);
        require("epsilon", vector != null, "a vector", path);
        if (given.containsKey("after") && (given.containsKey("offset") || given.containsKey("diversity"))) {
            throw Problem.invalid(path + "after", "cannot be used with offset or diversity");
        }
        double minScore = get("minScore", Double.class).orElse(Double.NEGATIVE_INFINITY);
        double minSimilarity = 1 - get("epsilon", Double.class).orElse(Double.POSITIVE_INFINITY);
        SearchOptions options = new SearchOptions(
                whole("count", Math.min(DEFAULT_COUNT, limits.count())),
                whole("ef", 0),
                filter(examples),
                whole("filterEf", 0),
                hybrid ? minScore : Math.max(minScore, minSimilarity),
                flag("exact"),
                new Detail(flag("withAttributes") || given.containsKey("fields"), flag("withVectors")),
                get("groupBy", Filter.class)
                        .map(field -> new Grouping(field, whole("groupLimit", 1)))
                        .orElse(null));
        int diverse = given.containsKey("diversity") ? candidates(options.count(), path) : 0;
        Read.Target target = vector == null || text == null
                ? requireNonNull(vector == null ? text : vector)
                : new Read.Hybrid(vector, text, fusion(options, diverse, minSimilarity));
        return new Question(
                new Read.Search(target, options),
                given.containsKey("offset") ? OptionalInt.of(whole("offset", 0)) : OptionalInt.empty(),
                get("after", SearchCursor.class).orElse(null),
                get("diversity", Double.class).orElse(0.0),
                diverse,
                examples,
                get("fields", Projection.class).orElse(null));
    }

    private boolean hasVector() {
        return VECTORS.stream().anyMatch(given::containsKey);
    }

    private @Nullable Examples examples(String path) {
        List<Bytes> like = get("like", Names.class).map(Names::all).orElse(null);
        if (like != null && like.isEmpty()) {
            throw Problem.invalid(path + "like", "must name at least one element");
        }
        return like == null
                ? null
                : new Examples(like, get("unlike", Names.class).map(Names::all).orElse(List.of()));
    }

    private @Nullable Filter filter(@Nullable Examples examples) {
        return Stream.of(
                        get("filter", Filter.class),
                        get("where", Filter.class),
                        Optional.ofNullable(examples).map(Examples::all).map(Filter::exceptIds))
                .flatMap(Optional::stream)
                .reduce(Filter::and)
                .orElse(null);
    }

    /** Groups are counted among the candidates, so a search by groups takes more of them. */
    private Fusion fusion(SearchOptions options, int diverse, double minSimilarity) {
        int least = options.grouping() == null ? Fusion.DEFAULT_CANDIDATES : MAX_CANDIDATES;
        int usual = Math.min(limits.count(), Math.max(least, Math.max(options.count(), diverse)));
        return new Fusion(
                whole("candidates", usual),
                get("fusion", OptionalDouble.class).orElse(OptionalDouble.empty()),
                minSimilarity);
    }

    /** Empty for the fusion of ranks. */
    private static OptionalDouble textWeight(JsonInput in) throws IOException {
        if (!in.isAt(JsonToken.START_OBJECT)) {
            if (!in.isAt(JsonToken.VALUE_STRING) || !in.string().equalsIgnoreCase("rrf")) {
                throw in.invalid("must be rrf, or an object with a textWeight");
            }
            return OptionalDouble.empty();
        }
        Double weight = null;
        while (in.nextField(FUSION_FIELDS)) {
            weight = number(in, 1, "must be from 0 to 1");
        }
        return OptionalDouble.of(in.required("textWeight", weight));
    }

    /** The default does not depend on the offset, so that all pages are cut from one order. */
    private int candidates(int count, String path) {
        int most = Math.min(MAX_CANDIDATES, limits.count());
        int candidates = whole("candidates", (int)
                Math.min(most, Math.max(DEFAULT_CANDIDATES, (long) CANDIDATES_PER_RESULT * count)));
        if (candidates > most) {
            throw new Problem(Fault.OVER_LIMIT, path + "candidates", "must be a whole number from 1 to " + most);
        }
        if ((long) whole("offset", 0) + count > candidates) {
            throw Problem.invalid(
                    path + "candidates",
                    "is " + candidates + ", but must be at least offset + count, and at most " + most);
        }
        return candidates;
    }

    private void requireBeside(String field, String needed, String path) {
        require(field, given.containsKey(needed), needed, path);
    }

    private void require(String field, boolean has, String needed, String path) {
        if (given.containsKey(field) && !has) {
            throw Problem.invalid(path + field, "needs " + needed);
        }
    }

    /** As a filter names it, where the first dot may be left out, or else as a path. */
    private Filter attribute(JsonInput in) throws IOException {
        String name =
                in.isAt(JsonToken.START_ARRAY) ? null : ValueInput.text(in).toString();
        if (name == null || !(name.startsWith(".") || FILTER_NAME.matcher(name).matches())) {
            return Grouping.fieldAt(ValueInput.path(in, limits));
        }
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
