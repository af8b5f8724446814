package dunlin.resp.command;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Detail;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.filter.ConditionException;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.FilterException;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.service.Fusion;
import dunlin.service.Limits;
import dunlin.service.Read;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * VSIM. Redis looks at the key first, then at the query, then at the options, and reports the first thing wrong. So a
 * mistake in the request still has to ask the set whether there is an earlier answer.
 */
final class SearchCommand {
    static final String USAGE =
            "key (ELE element|FP32 blob|XB8 bytes|VALUES count value...|XTEXT words) [WITHSCORES] [WITHATTRIBS]"
                    + " [COUNT count] [EPSILON delta] [EF effort] [FILTER expression] [FILTER-EF effort] [TRUTH] [NOTHREAD]"
                    + " [XWHERE condition] [XTEXT words] [XTEXTWEIGHT weight] [XCANDIDATES count]";

    private static final String SYNTAX_ERROR = "syntax error in VSIM command";
    private static final int DEFAULT_COUNT = 10;

    private final Request request;
    private final Limits limits;
    private int firstOption;
    private int count;
    private int effort;
    private @Nullable Filter filter;
    private @Nullable Filter condition;
    private Read.@Nullable ByText text;
    private OptionalDouble textWeight = OptionalDouble.empty();
    private int candidates;
    private int filterEffort;
    private double minScore = Double.NEGATIVE_INFINITY;
    private boolean exact;
    private boolean withScores;
    private boolean withAttributes;

    private SearchCommand(Request request, Limits limits) {
        this.request = request;
        this.limits = limits;
        count = Math.min(DEFAULT_COUNT, limits.count());
    }

    static Action parse(Request request, Session session) {
        SetKey key = session.key(request, 1);
        SearchCommand search = new SearchCommand(request, session.limits());
        Read.Target target;
        try {
            target = search.readTarget();
        } catch (CommandError error) {
            return Action.on(key, new Read.Exists(), exists -> exists ? error.reply() : Reply.EMPTY_ARRAY);
        }
        try {
            return search.plan(key, target);
        } catch (CommandError error) {
            return Action.on(
                    key,
                    new Read.Search(target, SearchOptions.top(1)),
                    hits -> hits.isPresent() ? error.reply() : Reply.EMPTY_ARRAY);
        }
    }

    private Read.Target readTarget() {
        if (request.keyword(2).equals("ELE")) {
            firstOption = 4;
            return new Read.ByElement(request.bytes(3));
        }
        if (request.keyword(2).equals("XTEXT")) {
            firstOption = 4;
            return new Read.ByText(request.bytes(3).toString());
        }
        VectorArgument given = VectorArgument.parse(request, 2, limits);
        firstOption = given.end();
        return new Read.ByVector(given.vector());
    }

    private Action plan(SetKey key, Read.Target target) {
        Options words = new Options(request, firstOption, SYNTAX_ERROR);
        while (words.hasNext()) {
            readOption(words);
        }
        Detail detail = withAttributes ? Detail.REVISION : Detail.NAME;
        Filter both = condition == null ? filter : condition.and(filter);
        double least = text == null ? minScore : Double.NEGATIVE_INFINITY;
        SearchOptions options = new SearchOptions(count, effort, both, filterEffort, least, exact, detail, null);
        HitFormat format = new HitFormat(withScores, withAttributes);
        return Action.on(
                key,
                new Read.Search(withText(target), options),
                hits -> hits.map(format::reply).orElse(Reply.EMPTY_ARRAY));
    }

    private Read.Target withText(Read.Target first) {
        if (first instanceof Read.ByText && (text != null || minScore > Double.NEGATIVE_INFINITY)) {
            throw new CommandError(SYNTAX_ERROR + ": EPSILON, and XTEXT as an option, need a vector or an element");
        }
        if (text == null) {
            if (textWeight.isPresent() || candidates > 0) {
                throw new CommandError(SYNTAX_ERROR + ": XTEXTWEIGHT and XCANDIDATES need both XTEXT and a vector");
            }
            return first;
        }
        int usual = Math.min(limits.count(), Math.max(Fusion.DEFAULT_CANDIDATES, count));
        return new Read.Hybrid(first, text, new Fusion(candidates == 0 ? usual : candidates, textWeight, minScore));
    }

    private void readOption(Options words) {
        switch (words.next()) {
            case "WITHSCORES" -> withScores = true;
            case "WITHATTRIBS" -> withAttributes = true;
            case "TRUTH" -> exact = true;
            // The service chooses the thread, by what the search will cost.
            case "NOTHREAD" -> {}
            case "COUNT" -> count = request.limited(words.value(), "COUNT", limits.count());
            case "EF" -> effort = request.limited(words.value(), "EF", limits.effort());
            // Jedis spells it with an underscore.
            case "FILTER-EF", "FILTER_EF" ->
                filterEffort = request.limited(words.value(), "FILTER-EF", limits.effort());
            case "EPSILON" -> minScore = 1 - epsilon(words.value());
            case "FILTER" -> filter = filter(words.value());
            case "XWHERE" -> condition = condition(words.value());
            case "XTEXT" -> text = new Read.ByText(request.bytes(words.value()).toString());
            case "XTEXTWEIGHT" -> textWeight = OptionalDouble.of(weight(words.value()));
            case "XCANDIDATES" -> candidates = request.limited(words.value(), "XCANDIDATES", limits.count());
            default -> throw words.unknown();
        }
    }

    private double epsilon(int word) {
        double epsilon = request.real(word);
        if (Double.isNaN(epsilon) || epsilon <= 0) {
            throw new CommandError("invalid EPSILON: it must be a number above 0");
        }
        return epsilon;
    }

    private double weight(int word) {
        double weight = request.real(word);
        if (!(weight >= 0 && weight <= 1)) {
            throw new CommandError("invalid XTEXTWEIGHT: it must be a number from 0 to 1");
        }
        return weight;
    }

    private Filter condition(int word) {
        try {
            return Filter.parseCondition(request.bytes(word), limits.filterBytes(), limits.filterDepth());
        } catch (ConditionException e) {
            throw new CommandError("invalid XWHERE: where%.200s: %s".formatted(e.path(), e.reason()));
        }
    }

    private Filter filter(int word) {
        try {
            return Filter.parse(request.bytes(word), limits.filterBytes(), limits.filterDepth());
        } catch (FilterException e) {
            throw new CommandError(requireNonNull(e.getMessage()));
        }
    }
}
