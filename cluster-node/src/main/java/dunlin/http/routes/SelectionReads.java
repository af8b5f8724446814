package dunlin.http.routes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Facet;
import dunlin.diskann.NameRange;
import dunlin.diskann.attributes.FieldPath;
import dunlin.diskann.attributes.Projection;
import dunlin.http.json.JsonInput;
import dunlin.http.json.ValueInput;
import dunlin.http.json.ValueOutput;
import dunlin.http.message.Call;
import dunlin.http.message.Problem;
import dunlin.http.message.Reply;
import dunlin.load.ScopedService;
import dunlin.service.Limits;
import dunlin.service.Read;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Counts the elements that a request chooses, gets them, or counts their values. */
record SelectionReads(ScopedService service, Limits limits) {
    static final List<String> COUNT_FIELDS = Selection.FIELDS;
    static final List<String> GET_FIELDS = Selection.fieldsAnd("after", "limit", "withVectors", "fields");
    static final List<String> FACET_FIELDS = Selection.fieldsAnd("field", "limit");

    /** @param limit 0 unless it was given */
    private record Get(
            Selection which,
            @Nullable Bytes after,
            int limit,
            boolean withVectors,
            @Nullable Projection fields) {}

    CompletableFuture<Reply> count(Call call) {
        Selection which = new Selection(limits, limits.count());
        if (call.body().nonEmpty()) {
            JsonInput.read(call.body(), call.scope().memory()::add, in -> {
                in.beginObject();
                while (in.nextField(COUNT_FIELDS)) {
                    which.read(in);
                }
                return which;
            });
        }
        return read(call, new Read.Count(which.toFilter()))
                .thenApply(count -> out -> out.writeNumberField("count", count));
    }

    CompletableFuture<Reply> get(Call call) {
        Get get = JsonInput.read(call.body(), call.scope().memory()::add, this::readGet);
        Optional<List<Bytes>> ids = get.which.ids();
        int limit = ids.map(List::size).orElse(get.limit == 0 ? Page.defaultLimit(limits) : get.limit);
        NameRange range = get.after == null ? NameRange.ALL : NameRange.after(get.after);
        String blamed = ids.isPresent() ? "ids" : "limit";
        return new VectorReads(service.within(call.scope()), limits, /* anyCopy= */ false)
                .check(call.key(), List.of(get.withVectors ? limit : 0), blamed)
                .thenCompose(_ -> read(
                        call,
                        new Read.Range(range, get.which.toFilter(), limit + 1, new Detail(true, get.withVectors))))
                .thenApply(found -> ids.map(order -> inOrder(found, order)).orElse(found))
                .thenApply(found -> new Reply.Sized(blamed, out -> writePage(out, found, limit, get.fields)));
    }

    CompletableFuture<Reply> facets(Call call) {
        return read(call, JsonInput.read(call.body(), call.scope().memory()::add, this::readFacets))
                .thenApply(facets -> new Reply.Sized("limit", out -> writeFacets(out, facets)));
    }

    private <T> CompletableFuture<T> read(Call call, Read<Optional<T>> read) {
        return service.within(call.scope())
                .submit(call.key(), read)
                .thenApply(found -> found.orElseThrow(Problem::noSuchSet));
    }

    private Get readGet(JsonInput in) throws IOException {
        Selection which = new Selection(limits, Page.maxLimit(limits));
        Bytes after = null;
        int limit = 0;
        boolean withVectors = false;
        Projection fields = null;
        in.beginObject();
        while (in.nextField(GET_FIELDS)) {
            switch (in.field()) {
                case "after" -> after = ValueInput.name(in);
                case "limit" -> limit = in.positive(Page.maxLimit(limits));
                case "withVectors" -> withVectors = in.bool();
                case "fields" -> fields = ValueInput.fields(in, limits);
                default -> which.read(in);
            }
        }
        if (which.ids().isPresent() && (after != null || limit != 0)) {
            throw Problem.invalid(after != null ? "after" : "limit", "cannot be used with ids");
        }
        return new Get(which, after, limit, withVectors, fields);
    }

    private Read.Facets readFacets(JsonInput in) throws IOException {
        Selection which = new Selection(limits, limits.count());
        FieldPath field = null;
        int limit = Page.defaultLimit(limits);
        in.beginObject();
        while (in.nextField(FACET_FIELDS)) {
            switch (in.field()) {
                case "field" -> field = ValueInput.path(in, limits);
                case "limit" -> limit = in.positive(Page.maxLimit(limits));
                default -> which.read(in);
            }
        }
        return new Read.Facets(in.required("field", field), which.toFilter(), limit);
    }

    private static List<Element> inOrder(List<Element> found, List<Bytes> ids) {
        Map<Bytes, Element> byName = found.stream().collect(Collectors.toMap(Element::name, element -> element));
        return ids.stream()
                .distinct()
                .filter(byName::containsKey)
                .map(id -> requireNonNull(byName.get(id)))
                .toList();
    }

    /** One element more than the limit tells that another page follows. */
    private static void writePage(JsonGenerator out, List<Element> found, int limit, @Nullable Projection fields)
            throws IOException {
        out.writeArrayFieldStart("elements");
        for (Element element : found.subList(0, Math.min(limit, found.size()))) {
            out.writeStartObject();
            ValueOutput.element(out, ValueOutput.project(element, fields));
            out.writeEndObject();
        }
        out.writeEndArray();
        if (found.size() > limit) {
            ValueOutput.name(out, "next", found.get(limit - 1).name());
        } else {
            out.writeNullField("next");
        }
    }

    private static void writeFacets(JsonGenerator out, List<Facet> facets) throws IOException {
        out.writeArrayFieldStart("values");
        for (Facet facet : facets) {
            out.writeStartObject();
            out.writeFieldName("value");
            if (facet.kind() == Facet.Kind.STRING) {
                out.writeString(facet.value().toString());
            } else {
                out.writeRawValue(facet.value().toString());
            }
            out.writeNumberField("count", facet.count());
            out.writeEndObject();
        }
        out.writeEndArray();
    }
}
