package dunlin.faults;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Clients that replace all the chunks of one document, and read it meanwhile. Each edition has other ids and another number
 * of chunks than the one before, so a reader can tell whether it has exactly one.
 */
record Replacements(History history) {
    private static final AtomicInteger EDITIONS = new AtomicInteger();
    private static final String WHERE = "'where': {'field': 'document', 'eq': 'guide'}";

    /** The hybrid search finds one chunk by its vector and the others by their text, so its halves must see one moment. */
    private static final List<String> SEARCHES =
            List.of("'text': 'chapter'", "'text': 'later', 'epsilon': 0.001, 'vector': " + vector(0));

    void replace(Api api, String key) {
        int edition = EDITIONS.incrementAndGet();
        int chunks = 2 + edition % 3;
        String elements = IntStream.range(0, chunks)
                .mapToObj(i ->
                        "{'id': 'guide-%d-%d', 'vector': %s, 'attributes': {'document': 'guide', 'edition': %d, 'chunks': %d, 'body': '%s'}}"
                                .formatted(
                                        edition,
                                        i,
                                        vector(i),
                                        edition,
                                        chunks,
                                        i == 0 ? "first chapter" : "later chapter"))
                .collect(Collectors.joining(","));
        try {
            api.call(
                    "POST",
                    "/sets/" + key + "/elements",
                    "{'remove': {%s}, 'elements': [%s]}".formatted(WHERE, elements));
        } catch (Wait.NotYet _) {
            // The fault was in the way.
        }
    }

    void read(Api api, String key, Random random) {
        boolean gets = random.nextInt(3) == 0;
        String body = gets
                ? WHERE
                : "%s, %s, 'withAttributes': true, 'consistency': '%s'"
                        .formatted(WHERE, Workload.pick(SEARCHES, random), random.nextBoolean() ? "owner" : "replica");
        try {
            List<JsonNode> chunks = api.call("POST", "/sets/" + key + (gets ? "/get" : "/search"), "{" + body + "}")
                    .findValues("attributes");
            if (chunks.stream().map(chunk -> chunk.path("edition")).distinct().count() > 1
                    || chunks.stream().anyMatch(chunk -> chunk.path("chunks").asInt() != chunks.size())) {
                history.addViolation("%s found %s in %s by %s".formatted(api.member(), chunks, key, body));
            } else if (!chunks.isEmpty()) {
                history.count("replaced documents");
            }
        } catch (Wait.NotYet _) {
            // The fault was in the way.
        }
    }

    private static List<Integer> vector(int chunk) {
        return IntStream.range(0, Command.DIMENSIONS)
                .mapToObj(at -> at == 0 ? 1 : chunk)
                .toList();
    }
}
