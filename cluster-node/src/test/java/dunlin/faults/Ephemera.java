package dunlin.faults;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A client that stores what must go again: elements and a set that expire, and elements that it deletes by filter, after
 * it has searched for them in the richer ways. Each
 * turn has names of its own, so a write of unknown outcome cannot reach another's checks. All share this machine's clock.
 */
record Ephemera(Api api, History history) {
    private static final Duration LIFETIME = Duration.ofMillis(150);
    private static final int ELEMENTS = 6;
    private static final AtomicInteger TURNS = new AtomicInteger();

    /** It ends early at any request that fails. */
    void takeTurn(String key) {
        int turn = TURNS.incrementAndGet();
        // All share a tag, or a long run would leave every slot with an owner, and each failover slower.
        String brief = "%7Bbrief%7D" + turn;
        try {
            store(key, turn, Duration.ofMinutes(10));
            expect(key, turn, ELEMENTS, "after they were stored");
            searchRichly(key, turn);
            api.call("POST", "/sets/" + key + "/delete", "{'filter': '.turn == " + turn + "'}");
            expect(key, turn, 0, "after a delete by filter");

            store(key, turn, LIFETIME);
            api.call(
                    "PUT",
                    "/sets/" + brief,
                    "{'dimensions': 1, 'partitions': 2, 'ttlSeconds': " + seconds(LIFETIME) + "}");
            Wait.pause(LIFETIME.plusMillis(1));
            expect(key, turn, 0, "after they had expired");
            if (api.describe(brief).isPresent()) {
                history.addViolation(api.member() + " described " + brief + " after it had expired");
            }
        } catch (Wait.NotYet _) {
            // The fault was in the way.
        }
    }

    private void store(String key, int turn, Duration lifetime) {
        api.call(
                "POST",
                "/sets/" + key + "/elements",
                IntStream.range(0, ELEMENTS)
                        .mapToObj(i -> "{'id': 'turn%d-%d', 'vector': %s, 'attributes': %s, 'ttlSeconds': %s}"
                                .formatted(
                                        turn,
                                        i,
                                        vector(i),
                                        "{'turn': %d, 'half': %d}".formatted(turn, i % 2),
                                        seconds(lifetime)))
                        .collect(Collectors.joining(",", "{'elements': [", "]}")));
    }

    private void expect(String key, int turn, int count, String when) {
        JsonNode found = search(turn, "'count': 10").path("results");
        if (found.size() != count) {
            report(found, key, turn, when);
        }
    }

    /** The elements lie ever farther from the query, and the last is the least like the first. */
    private void searchRichly(String key, int turn) {
        JsonNode answers = search(
                        turn,
                        "'queries': [{'groupBy': '.half', 'groupLimit': 2}, {'diversity': 1, 'count': 2},"
                                + " {'offset': 1, 'count': 2}]")
                .path("queries");
        List<List<Integer>> found = answers.valueStream().map(Ephemera::numbers).toList();
        if (!found.equals(List.of(List.of(0, 1, 2, 3), List.of(0, 5), List.of(1, 2)))) {
            report(answers, key, turn, "by groups, diversity and offset");
            return;
        }
        JsonNode rest = search(turn, "'after': " + answers.path(2).path("next"));
        if (!numbers(rest).equals(List.of(3, 4, 5))) {
            report(rest, key, turn, "on the last page");
        }
    }

    /** Searches all the lasting sets, although only one should have any. */
    private JsonNode search(int turn, String fields) {
        return api.call(
                "POST",
                "/search",
                "{'sets': %s, 'vector': %s, 'filter': '.turn == %d', %s}"
                        .formatted(
                                Keys.LASTING.stream().collect(Collectors.joining("', '", "['", "']")),
                                vector(0),
                                turn,
                                fields));
    }

    private void report(JsonNode found, String key, int turn, String when) {
        history.addViolation("%s found %s of turn %d in %s %s".formatted(api.member(), found, turn, key, when));
    }

    private static List<Integer> numbers(JsonNode answer) {
        return answer.findValuesAsText("id").stream()
                .map(id -> Integer.valueOf(id.substring(id.indexOf('-') + 1)))
                .toList();
    }

    private static List<Integer> vector(int number) {
        return IntStream.range(0, Command.DIMENSIONS)
                .mapToObj(at -> at == 0 ? 5 : number)
                .toList();
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1000.0;
    }
}
