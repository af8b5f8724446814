package dunlin.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All that a client can learn of a node's sets: settings, digests, elements and exact searches, by each set's path. */
record Contents(ObjectNode sets) {
    /** This one is left out, for sets that are about to expire. */
    static final int UNREAD_DATABASE = 15;

    private static final int QUERIES = 10;
    private static final double LEAST_RECALL = 0.9;

    /** It also requires that each set's graph finds what a scan finds. */
    static Contents read(Http http) {
        ObjectNode sets = Http.JSON.createObjectNode();
        for (int db = 0; db < UNREAD_DATABASE; db++) {
            for (JsonNode set : http.all("/v1/sets?db=" + db, "sets")) {
                String path = "/v1/sets/" + encode(set.get("name"));
                String query = "?db=" + db;
                sets.set(set.get("name") + " in database " + db, readSet(http, path, query));
            }
        }
        return new Contents(sets);
    }

    int elements() {
        return sets.valueStream().mapToInt(set -> set.get("elements").size()).sum();
    }

    void requireEqual(String occasion, Contents found) {
        require(occasion, found, Mask.NONE);
    }

    /** A restore starts each set's journal anew. */
    void requireRestored(String occasion, Contents found) {
        require(occasion, found, Mask.named("any:sequence"));
    }

    private void require(String occasion, Contents found, Mask mask) {
        Mask all = mask.then(Mask.named("any:memoryBytes,fileBytes")).then(Mask.ROUNDED);
        Differences differences = new Differences().compare(occasion, all.apply(sets), all.apply(found.sets));
        found.sets.forEachEntry((name, _) -> {
            if (!sets.has(name)) {
                differences.add(occasion + ": the set " + name + " should not be there");
            }
        });
        differences.requireNone();
    }

    private static JsonNode readSet(Http http, String path, String query) {
        ObjectNode set = Http.JSON.createObjectNode();
        set.set(
                "description",
                await(path + " to be linked")
                        .pollInSameThread()
                        .pollDelay(Duration.ZERO)
                        .atMost(Http.PATIENCE)
                        .until(
                                () -> http.get(path + query),
                                description -> description.get("pending").asInt() == 0));
        // The release has no such settings, which is the same as having them off.
        if (set.get("description").path("historySeconds").asLong() == 0) {
            set.withObjectProperty("description").remove("historySeconds");
        }
        if (set.get("description").path("text").isNull()) {
            set.withObjectProperty("description").remove("text");
        }
        set.set("elements", http.all(path + "/elements" + query + "&limit=1000", "elements"));
        String search = path + "/search" + query;
        JsonNode exact = search(http, search, "'exact': true");
        set.set("exact searches", exact);
        set.set("filtered searches", search(http, search, "'exact': true, 'filter': '.n > 20 and .more.round < 2'"));
        assertThat(recall(exact, search(http, search, "'ef': 100")))
                .as("the recall of " + path)
                .isGreaterThanOrEqualTo(LEAST_RECALL);
        return set;
    }

    private static JsonNode search(Http http, String path, String fields) {
        Random random = new Random(2);
        String queries = Stream.generate(() -> "{'vector': " + Sample.vector(random) + "}")
                .limit(QUERIES)
                .collect(Collectors.joining(", "));
        return http.call("POST", path, "{%s, 'queries': [%s]}".formatted(fields, queries))
                .get("queries");
    }

    private static double recall(JsonNode exact, JsonNode approximate) {
        int wanted = 0;
        int found = 0;
        for (int i = 0; i < QUERIES; i++) {
            List<JsonNode> ids = exact.get(i).findValues("id");
            wanted += ids.size();
            found += (int) approximate.get(i).findValues("id").stream()
                    .filter(ids::contains)
                    .count();
        }
        return wanted == 0 ? 1 : (double) found / wanted;
    }

    /** The sample's names that are text need no encoding. */
    private static String encode(JsonNode name) {
        return name.isTextual()
                ? name.asText()
                : HexFormat.of()
                        .withPrefix("%")
                        .formatHex(Base64.getDecoder().decode(name.get("base64").asText()));
    }
}
