package dunlin.resp.command;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Detail;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.FilterException;
import dunlin.persistence.SetKey;
import dunlin.resp.protocol.CommandError;
import dunlin.resp.protocol.Reply;
import dunlin.resp.protocol.Request;
import dunlin.resp.session.Session;
import dunlin.service.Limits;
import dunlin.service.Read;
import org.jspecify.annotations.Nullable;

/**
 * VSIM. Redis looks at the key first, then at the query, then at the options, and reports the first thing wrong. So a
 * mistake in the request still has to ask the set whether there is an earlier answer.
 */
final class SearchCommand {
    static final String USAGE = "key (ELE element|FP32 blob|XB8 bytes|VALUES count value...) [WITHSCORES] [WITHATTRIBS]"
            + " [COUNT count] [EPSILON delta] [EF effort] [FILTER expression] [FILTER-EF effort] [TRUTH] [NOTHREAD]";

    private static final String SYNTAX_ERROR = "syntax error in VSIM command";
    private static final int DEFAULT_COUNT = 10;

    private final Request request;
    private final Limits limits;
    private int firstOption;
    private int count;
    private int effort;
    private @Nullable Filter filter;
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
        SearchOptions options = new SearchOptions(count, effort, filter, filterEffort, minScore, exact, detail, null);
        HitFormat format = new HitFormat(withScores, withAttributes);
        return Action.on(
                key,
                new Read.Search(target, options),
                hits -> hits.map(format::reply).orElse(Reply.EMPTY_ARRAY));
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

    private Filter filter(int word) {
        try {
            return Filter.parse(request.bytes(word), limits.filterBytes(), limits.filterDepth());
        } catch (FilterException e) {
            throw new CommandError(requireNonNull(e.getMessage()));
        }
    }
}
