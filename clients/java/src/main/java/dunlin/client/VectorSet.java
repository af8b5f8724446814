package dunlin.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A named set of elements. Each call blocks, and fails with a {@link DunlinException}. Any thread may call. */
public final class VectorSet {
    private static final int BATCH = 1000;
    private static final int BATCH_BYTES = 4 << 20;
    private static final byte[] NO_BODY = {};

    private final Nodes nodes;
    private final String name;
    private final int database;

    VectorSet(Nodes nodes, String name, int database) {
        this.nodes = nodes;
        this.name = name;
        this.database = database;
    }

    public String name() {
        return name;
    }

    /** Tells whether the set is new. One that exists must agree with the settings that are given. */
    public boolean create(SetSettings settings) {
        return nodes.send("PUT", path(""), Wire.encode(settings.body()), true)
                .path("created")
                .asBoolean();
    }

    /** The set's settings, size and placement, as the HTTP API gives them. */
    public Map<String, @Nullable Object> describe() {
        return Wire.toMap(nodes.send("GET", path(""), NO_BODY, true));
    }

    public boolean exists() {
        return unlessMissing(() -> !describe().isEmpty(), false);
    }

    /** Deletes the set, and tells whether there was one. */
    public boolean drop() {
        return unlessMissing(
                () -> nodes.send("DELETE", path(""), NO_BODY, false).has("deleted"), false);
    }

    /** Stores elements in batches, each of which commits whole. A missing set is created with the default settings. */
    public Written upsert(Iterable<Element> elements) {
        long created = 0;
        long updated = 0;
        for (Iterator<Element> rest = elements.iterator(); rest.hasNext(); ) {
            var batch = new ByteArrayOutputStream();
            for (int size = 0; size < BATCH && batch.size() < BATCH_BYTES && rest.hasNext(); size++) {
                batch.writeBytes((size == 0 ? "{\"elements\":[" : ",").getBytes(UTF_8));
                batch.writeBytes(Wire.encode(Wire.item(rest.next())));
            }
            batch.writeBytes("]}".getBytes(UTF_8));
            try {
                Written written = written(nodes.send("POST", path("/elements"), batch.toByteArray(), false));
                created += written.created();
                updated += written.updated();
            } catch (DunlinException e) {
                throw e.after(created + updated);
            }
        }
        return new Written(created, updated, 0);
    }

    /** Removes what matches and stores these elements in one commit, as when a document has changed. */
    public Written replace(Where where, Collection<Element> elements) {
        List<Map<String, Object>> items = elements.stream().map(Wire::item).toList();
        return written(write("/elements", Map.of("remove", Map.of("where", where), "elements", items)));
    }

    /** Merges into the attributes of the elements that match, and counts them. A null removes a field. */
    public long update(Where where, Map<String, ? extends @Nullable Object> merge) {
        return write("/update", Map.of("where", where, "merge", merge))
                .path("updated")
                .asLong();
    }

    /** Counts the elements that it removes. */
    public long delete(Where where) {
        return write("/delete", Map.of("where", where)).path("removed").asLong();
    }

    public long delete(Collection<String> ids) {
        return batches(ids)
                .mapToLong(batch ->
                        write("/delete", Map.of("ids", batch)).path("removed").asLong())
                .sum();
    }

    /** Best first. */
    public List<Hit> search(Search search) {
        return Wire.items(read("/search", search.body()).path("results"))
                .map(result ->
                        new Hit(Wire.element(result), result.path("score").asDouble()))
                .toList();
    }

    /** The elements with these ids, in that order and with their vectors. Those that are missing are left out. */
    public List<Element> get(Collection<String> ids) {
        return batches(ids)
                .flatMap(batch -> elements(read("/get", Map.of("ids", batch, "withVectors", true))))
                .toList();
    }

    /** The elements that match, in the order of their ids. A page is fetched when the stream reaches it. */
    public Stream<Element> scan(Where where, boolean withVectors) {
        Map<String, Object> first = Map.of("where", where, "withVectors", withVectors, "limit", 500);
        return Stream.iterate(
                        read("/get", first),
                        page -> !page.isMissingNode(),
                        page -> page.hasNonNull("next")
                                ? read("/get", Wire.with(first, "after", page.path("next")))
                                : Wire.JSON.missingNode())
                .flatMap(VectorSet::elements);
    }

    public long count() {
        return read("/count", Map.of()).path("count").asLong();
    }

    public long count(Where where) {
        return read("/count", Map.of("where", where)).path("count").asLong();
    }

    /** The most frequent values of an attribute among the elements that match, with their counts, in that order. */
    public Map<Object, Long> facets(String field, Where where, int limit) {
        Map<Object, Long> counts = new LinkedHashMap<>();
        for (JsonNode facet : read("/facets", Map.of("field", field, "where", where, "limit", limit))
                .path("values")) {
            counts.put(
                    Wire.JSON.convertValue(facet.path("value"), Object.class),
                    facet.path("count").asLong());
        }
        return counts;
    }

    static <T> T unlessMissing(Supplier<T> call, T otherwise) {
        try {
            return call.get();
        } catch (DunlinException e) {
            if (e.kind() == DunlinException.Kind.NOT_FOUND && e.field().equals("set")) {
                return otherwise;
            }
            throw e;
        }
    }

    private JsonNode read(String route, Map<String, Object> body) {
        return nodes.send("POST", path(route), Wire.encode(body), true);
    }

    private JsonNode write(String route, Map<String, Object> body) {
        return nodes.send("POST", path(route), Wire.encode(body), false);
    }

    private String path(String route) {
        return "/v1/sets/" + Wire.segment(name) + route + "?db=" + database;
    }

    private static Stream<List<Object>> batches(Collection<String> ids) {
        List<Object> names = Wire.names(ids);
        return IntStream.iterate(0, start -> start < names.size(), start -> start + BATCH)
                .mapToObj(start -> names.subList(start, Math.min(names.size(), start + BATCH)));
    }

    private static Stream<Element> elements(JsonNode page) {
        return Wire.items(page.path("elements")).map(Wire::element);
    }

    private static Written written(JsonNode reply) {
        return new Written(
                reply.path("created").asLong(),
                reply.path("updated").asLong(),
                reply.path("removed").asLong());
    }
}
