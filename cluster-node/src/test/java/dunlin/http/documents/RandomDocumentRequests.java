package dunlin.http.documents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dunlin.http.Answer;
import dunlin.http.Api;
import dunlin.http.Contract;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Draws requests for one set of documents, applies each to a {@link PlainSet}, and checks its reply. */
final class RandomDocumentRequests {
    final RandomDocuments draw;

    /** The kinds that have been checked. */
    final Set<Kind> seen = EnumSet.noneOf(Kind.class);

    private final PlainSet model = new PlainSet();
    private final Random random;
    private final String set;
    private String last = "";

    enum Kind {
        BATCH,
        REPLACE,
        REFUSED_REPLACE,
        UPDATE,
        PATCH,
        DELETE,
        COUNT,
        GET,
        FACETS,
        SEARCH,
        PAGES,
        QUERIES
    }

    RandomDocumentRequests(Random random, String set) {
        this.random = random;
        this.set = set;
        draw = new RandomDocuments(random);
    }

    /** The last request, and its reply. */
    @Override
    public String toString() {
        return last;
    }

    void next(Api api) {
        Kind kind = model.entries.size() < RandomDocuments.IDS / 2
                ? Kind.BATCH
                : Kind.values()[random.nextInt(Kind.values().length)];
        switch (kind) {
            case BATCH -> batch(api, RandomDocuments.object(), 80);
            case REPLACE -> batch(api, RandomDocuments.object().set("remove", few()), 6);
            case REFUSED_REPLACE -> refusedReplace(api);
            case UPDATE -> update(api);
            case PATCH -> patch(api);
            case DELETE -> delete(api);
            case COUNT -> IntStream.range(0, 20).forEach(_ -> count(api));
            case GET ->
                get(
                        api,
                        random.nextBoolean()
                                ? selection()
                                : RandomDocuments.object().set("ids", draw.ids(20)));
            case FACETS -> facets(api);
            case SEARCH -> IntStream.range(0, 4).forEach(_ -> search(api));
            case PAGES -> pages(api);
            case QUERIES -> queries(api);
        }
        seen.add(kind);
    }

    void compareEverything(Api api) {
        get(api, RandomDocuments.object());
    }

    private ObjectNode selection() {
        ObjectNode request = RandomDocuments.object();
        if (random.nextInt(6) > 0) {
            request.set("where", draw.condition());
        }
        return random.nextInt(4) > 0 ? request : request.put("filter", PlainSet.filterBelow(random.nextInt(45)));
    }

    /** For a write, which should leave most of the set as it is. */
    private ObjectNode few() {
        ObjectNode request = random.nextInt(3) == 0 ? RandomDocuments.object().set("ids", draw.ids(10)) : selection();
        return request.isEmpty() || model.chosen(request).size() > 60 ? few() : request;
    }

    private void batch(Api api, ObjectNode request, int most) {
        List<String> removed = request.has("remove") ? model.chosen(request.get("remove")) : List.of();
        removed.forEach(model.entries::remove);
        ArrayNode elements = request.putArray("elements");
        List<Long> versions = new ArrayList<>();
        for (int left = random.nextInt(most); left > 0; left--) {
            String id = removed.isEmpty() || random.nextBoolean() ? draw.id() : removed.getFirst();
            List<Double> vector =
                    random.ints(3, -50, 50).asDoubleStream().boxed().toList();
            JsonNode attributes = random.nextInt(20) == 0 ? JsonNodeFactory.instance.nullNode() : draw.attributes();
            ObjectNode element = elements.addObject().put("id", id).set("attributes", attributes);
            vector.forEach(element.putArray("vector")::add);
            versions.add(model.put(id, vector, attributes));
            if (random.nextInt(8) == 0) {
                element.put("ifVersion", versions.getLast() - 1);
            }
        }
        JsonNode reply = post(api, "/elements", request).ok();
        assertThat(reply.get("versions").valueStream().map(JsonNode::asLong).toList())
                .isEqualTo(versions);
        assertThat(reply.path("removed").asInt(-1)).isEqualTo(request.has("remove") ? removed.size() : -1);
    }

    private void refusedReplace(Api api) {
        ObjectNode request = RandomDocuments.object().set("remove", few());
        ObjectNode element = request.putArray("elements").addObject().put("id", draw.id());
        if (random.nextBoolean()) {
            element.putArray("vector").add(1);
            post(api, "/elements", request).isProblem(400, "invalid", "elements[0].vector");
        } else {
            element.put("ifVersion", 1_000_000).putArray("vector").add(1).add(2).add(3);
            post(api, "/elements", request).isProblem(409, "version-conflict", "elements[0].ifVersion");
        }
        post(api, "/count", RandomDocuments.object()).is("{'count': %d}".formatted(model.entries.size()));
    }

    private void update(Api api) {
        ObjectNode request = few().set("merge", draw.patch());
        List<String> chosen = model.chosen(request);
        chosen.forEach(id -> model.merge(id, request.get("merge")));
        post(api, "/update", request).is("{'updated': %d}".formatted(chosen.size()));
    }

    private void patch(Api api) {
        String id = draw.id();
        ObjectNode request = RandomDocuments.object().set("attributes", draw.patch());
        Answer answer =
                send(api, "PATCH", set + "/elements/" + id, request, "Content-Type", "application/merge-patch+json");
        if (model.entries.containsKey(id)) {
            answer.is("{'created': false, 'version': %d}".formatted(model.merge(id, request.get("attributes"))));
        } else {
            answer.isProblem(404, "not-found", "id");
        }
    }

    private void delete(Api api) {
        ObjectNode request = few();
        List<String> chosen = model.chosen(request);
        JsonNode preview = post(api, "/delete", request.put("dryRun", true)).ok();
        assertThat(preview.get("removed").asInt()).isEqualTo(chosen.size());
        assertThat(preview.get("sample").valueStream().map(JsonNode::asText).toList())
                .isEqualTo(chosen.stream().limit(10).toList());
        post(api, "/delete", request.put("dryRun", false)).is("{'removed': %d}".formatted(chosen.size()));
        chosen.forEach(model.entries::remove);
    }

    private void count(Api api) {
        ObjectNode request = selection();
        post(api, "/count", request)
                .is("{'count': %d}".formatted(model.chosen(request).size()));
    }

    private void get(Api api, ObjectNode request) {
        List<String> expected = request.has("ids")
                ? request.get("ids")
                        .valueStream()
                        .map(JsonNode::asText)
                        .distinct()
                        .filter(model.entries::containsKey)
                        .toList()
                : model.chosen(request.put("limit", 30 + random.nextInt(100)));
        request.put("withVectors", true);
        List<JsonNode> elements = follow(api, "/get", request, "elements", Integer.MAX_VALUE);
        assertThat(elements).map(element -> element.get("id").asText()).isEqualTo(expected);
        for (JsonNode element : elements) {
            List<Double> vector =
                    element.get("vector").valueStream().map(JsonNode::asDouble).toList();
            assertThat(new PlainSet.Entry(
                            vector,
                            element.get("attributes"),
                            element.get("version").asLong()))
                    .isEqualTo(model.entries.get(element.get("id").asText()));
        }
    }

    private void facets(Api api) {
        ObjectNode request = selection().put("limit", 1 + random.nextInt(30)).set("field", draw.field());
        Map<String, Integer> counts = new HashMap<>();
        for (String id : model.chosen(request)) {
            PlainConditions.values(model.entries.get(id).attributes(), request.get("field"))
                    .filter(value -> value.isValueNode() && !value.isNull())
                    .map(RandomDocumentRequests::spelling)
                    .distinct()
                    .forEach(value -> counts.merge(value, 1, Integer::sum));
        }
        List<JsonNode> values =
                post(api, "/facets", request).ok().get("values").valueStream().toList();
        assertThat(values)
                .map(value -> value.get("count").asInt())
                .isEqualTo(counts.values().stream()
                        .sorted(Comparator.reverseOrder())
                        .limit(request.get("limit").asInt())
                        .toList());
        values.forEach(value -> assertThat(counts.remove(spelling(value.get("value"))))
                .isEqualTo(value.get("count").asInt()));
    }

    private static String spelling(JsonNode value) {
        return value.isNumber() ? value.decimalValue().stripTrailingZeros().toPlainString() : value.toString();
    }

    private RandomDocumentSearch newSearch() {
        return new RandomDocumentSearch(
                random, draw, model, random.nextBoolean() ? selection() : RandomDocuments.object());
    }

    private void search(Api api) {
        RandomDocumentSearch search = newSearch();
        search.check(
                post(api, "/search", search.request)
                        .ok()
                        .get("results")
                        .valueStream()
                        .toList(),
                search.request.get("count").asInt());
    }

    private void pages(Api api) {
        RandomDocumentSearch search = newSearch();
        search.check(
                follow(api, "/search", search.request.deepCopy().put("offset", 0), "results", 4),
                4 * search.request.get("count").asInt());
    }

    private void queries(Api api) {
        List<RandomDocumentSearch> searches = List.of(newSearch(), newSearch());
        ObjectNode request = RandomDocuments.object();
        searches.stream().map(search -> search.request).forEach(request.putArray("queries")::add);
        JsonNode answers = post(api, "/search", request).ok().get("queries");
        for (int i = 0; i < searches.size(); i++) {
            searches.get(i)
                    .check(
                            answers.get(i).get("results").valueStream().toList(),
                            searches.get(i).request.get("count").asInt());
        }
    }

    /** The items of up to so many pages. */
    private List<JsonNode> follow(Api api, String route, ObjectNode request, String field, int pages) {
        List<JsonNode> items = new ArrayList<>();
        for (int page = 0; page < pages && !request.path("after").isNull(); page++) {
            JsonNode reply = post(api, route, request).ok();
            reply.get(field).forEach(items::add);
            request.<ObjectNode>set("after", reply.get("next")).remove("offset");
        }
        return items;
    }

    private Answer post(Api api, String route, JsonNode request) {
        assertThat(Contract.requestViolations("POST", set + route, request))
                .as("%s", request)
                .isEmpty();
        return send(api, "POST", set + route, request);
    }

    private Answer send(Api api, String method, String path, JsonNode request, String... headers) {
        last = method + " " + path + " " + request;
        Answer answer = api.send(method, path, request.toString().getBytes(UTF_8), headers);
        last += " gave " + answer.text();
        return answer;
    }
}
