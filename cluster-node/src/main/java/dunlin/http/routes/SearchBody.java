package dunlin.http.routes;

import dunlin.diskann.Bytes;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.message.Fault;
import dunlin.http.message.Problem;
import dunlin.service.Limits;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The body of a search.
 *
 * @param sets empty on the route of one set
 * @param listed whether the questions came as {@code queries}, and so are answered as a list
 * @param patience present if a partial result will do
 */
record SearchBody(
        List<Bytes> sets, List<Question> questions, boolean listed, boolean anyCopy, Optional<Duration> patience) {
    static final List<String> FIELDS = Stream.concat(
                    QuestionFields.NAMES.stream(), Stream.of("queries", "consistency", "allowPartial", "waitMillis"))
            .toList();
    static final List<String> ACROSS_FIELDS =
            Stream.concat(Stream.of("sets"), FIELDS.stream()).toList();

    /** Whether each level lets a replica answer. The owner may answer at either. */
    static final Map<String, Boolean> CONSISTENCIES =
            Map.of("owner", false, "strong", false, "linearizable", false, "replica", true);

    private static final int MAX_SETS = 100;
    private static final int MAX_QUERIES = 1000;

    /** Of sets times queries. */
    private static final int MAX_SEARCHES = 10_000;

    private static final int DEFAULT_WAIT_MILLIS = 1000;
    private static final int MAX_WAIT_MILLIS = 20_000;

    static SearchBody read(JsonInput in, List<String> known, Limits limits) throws IOException {
        QuestionFields common = new QuestionFields(limits);
        List<QuestionFields> queries = null;
        List<Bytes> sets = null;
        boolean anyCopy = false;
        boolean allowPartial = false;
        int waitMillis = 0;
        in.beginObject();
        while (in.nextField(known)) {
            switch (in.field()) {
                case "sets" -> sets = in.list(ValueInput::name, MAX_SETS);
                case "queries" -> queries = in.list(item -> query(item, limits), MAX_QUERIES);
                case "consistency" -> anyCopy = in.choice(CONSISTENCIES);
                case "allowPartial" -> allowPartial = in.bool();
                case "waitMillis" -> waitMillis = in.positive(MAX_WAIT_MILLIS);
                default -> common.read(in);
            }
        }
        if (waitMillis != 0 && !allowPartial) {
            throw Problem.invalid("waitMillis", "needs allowPartial");
        }
        return new SearchBody(
                        known.contains("sets") ? distinct(in.required("sets", sets)) : List.of(),
                        queries == null ? List.of(common.toQuestion("")) : questions(queries, common),
                        queries != null,
                        anyCopy,
                        allowPartial
                                ? Optional.of(Duration.ofMillis(waitMillis == 0 ? DEFAULT_WAIT_MILLIS : waitMillis))
                                : Optional.empty())
                .within(limits);
    }

    SearchBody with(List<Question> others) {
        return new SearchBody(sets, others, listed, anyCopy, patience);
    }

    /** What goes before the name of a field of one of the questions. */
    String path(int question) {
        return listed ? pathOf(question) : "";
    }

    private SearchBody within(Limits limits) {
        if (sets.size() * questions.size() > MAX_SEARCHES) {
            throw new Problem(Fault.OVER_LIMIT, "queries", "sets times queries is past the limit of " + MAX_SEARCHES);
        }
        long results = 0;
        for (Question question : questions) {
            results += question.depth();
        }
        if (results > limits.count()) {
            throw new Problem(
                    Fault.OVER_LIMIT,
                    "count",
                    "the request needs " + results + " results, those before its page included; the limit is "
                            + limits.count());
        }
        return this;
    }

    private static QuestionFields query(JsonInput in, Limits limits) throws IOException {
        QuestionFields fields = new QuestionFields(limits);
        in.beginObject();
        while (in.nextField(QuestionFields.NAMES)) {
            fields.read(in);
        }
        return fields;
    }

    private static List<Question> questions(List<QuestionFields> queries, QuestionFields common) {
        if (queries.isEmpty()) {
            throw Problem.invalid("queries", "must have at least one query");
        }
        queries.forEach(query -> query.inherit(common));
        return IntStream.range(0, queries.size())
                .mapToObj(i -> queries.get(i).toQuestion(pathOf(i)))
                .toList();
    }

    private static List<Bytes> distinct(List<Bytes> sets) {
        if (sets.isEmpty()) {
            throw Problem.invalid("sets", "must name at least one set");
        }
        for (int i = 0; i < sets.size(); i++) {
            if (sets.indexOf(sets.get(i)) < i) {
                throw Problem.invalid("sets[" + i + "]", "is named twice");
            }
        }
        return sets;
    }

    private static String pathOf(int question) {
        return "queries[" + question + "].";
    }
}
