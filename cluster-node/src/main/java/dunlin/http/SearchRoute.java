package dunlin.http;

import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.FilterException;
import dunlin.persistence.SetKey;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.VectorService;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Searches one set. */
final class SearchRoute {
    static final List<String> FIELDS = List.of(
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
            "consistency");

    /** Whether each level lets a replica answer. The owner may answer at either. */
    static final Map<String, Boolean> CONSISTENCIES =
            Map.of("owner", false, "strong", false, "linearizable", false, "replica", true);

    private static final int DEFAULT_COUNT = 10;

    private final VectorService service;
    private final Limits limits;

    private record Body(Read.Search search, boolean anyCopy) {}

    SearchRoute(VectorService service, Limits limits) {
        this.service = service;
        this.limits = limits;
    }

    CompletableFuture<Reply> search(Call call) {
        SetKey key = call.key();
        Body body = JsonInput.read(call.body(), this::read);
        Read.Search search = body.search();
        int vectors = search.options().detail().vector() ? search.options().count() : 0;
        return Problem.blaming(
                        new VectorReads(service, limits, body.anyCopy()).submit(key, search, vectors, "count"),
                        SearchRoute::field)
                .thenApply(found -> results(
                        found.orElseThrow(Problem::noSuchSet), search.options().detail()));
    }

    private Body read(JsonInput in) throws IOException {
        Read.Target target = null;
        int count = Math.min(DEFAULT_COUNT, limits.count());
        int effort = 0;
        Filter filter = null;
        int filterEffort = 0;
        double epsilon = Double.POSITIVE_INFINITY;
        boolean exact = false;
        boolean withAttributes = false;
        boolean withVectors = false;
        boolean anyCopy = false;
        in.beginObject();
        while (in.nextField(FIELDS)) {
            switch (in.field()) {
                case "vector", "element" -> target = target(in, target);
                case "count" -> count = in.positive(limits.count());
                case "ef" -> effort = in.positive(limits.effort());
                case "filter" -> filter = filter(in);
                case "filterEf" -> filterEffort = in.positive(limits.effort());
                case "epsilon" -> epsilon = epsilon(in);
                case "exact" -> exact = in.bool();
                case "withAttributes" -> withAttributes = in.bool();
                case "withVectors" -> withVectors = in.bool();
                case "consistency" -> anyCopy = in.choice(CONSISTENCIES);
                default -> throw in.unread();
            }
        }
        if (target == null) {
            throw Problem.invalid("vector", "a search needs a vector or an element");
        }
        return new Body(
                new Read.Search(
                        target,
                        SearchOptions.top(count)
                                .withEffort(effort)
                                .withFilter(filter, filterEffort)
                                .withEpsilon(epsilon)
                                .withExact(exact)
                                .withDetail(new Detail(withAttributes, withVectors))),
                anyCopy);
    }

    private Read.Target target(JsonInput in, Read.@Nullable Target earlier) throws IOException {
        if (earlier != null) {
            throw in.invalid("give a vector or an element, not both");
        }
        return in.field().equals("vector")
                ? new Read.ByVector(ValueInput.vector(in, limits))
                : new Read.ByElement(ValueInput.name(in));
    }

    private Filter filter(JsonInput in) throws IOException {
        try {
            return Filter.parse(ValueInput.text(in), limits.filterBytes(), limits.filterDepth());
        } catch (FilterException e) {
            throw in.problem(e.isTooLarge() ? Fault.OVER_LIMIT : Fault.INVALID, String.valueOf(e.getMessage()));
        }
    }

    private static double epsilon(JsonInput in) throws IOException {
        double epsilon = in.number();
        if (epsilon < 0 || Double.isInfinite(epsilon)) {
            throw in.invalid("must be finite and at least 0");
        }
        return epsilon;
    }

    private static @Nullable String field(Refusal refusal) {
        String field = refusal.field().orElse(null);
        return refusal.kind() == Refusal.Kind.NOT_FOUND || "id".equals(field) ? "element" : field;
    }

    static Reply results(List<Hit> hits, Detail detail) {
        return new Reply.Sized("count", out -> {
            out.writeArrayFieldStart("results");
            for (Hit hit : hits) {
                out.writeStartObject();
                ValueOutput.name(out, "id", hit.element().name());
                out.writeNumberField("score", hit.score());
                if (detail.revision()) {
                    ValueOutput.attributes(out, hit.element());
                }
                if (detail.vector()) {
                    ValueOutput.vector(out, hit.element());
                }
                out.writeEndObject();
            }
            out.writeEndArray();
        });
    }
}
