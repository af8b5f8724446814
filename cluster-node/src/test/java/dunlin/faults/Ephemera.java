package dunlin.faults;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A client that stores what must go again: elements and a set that expire, and elements that it deletes by filter. Each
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
                history.addStrangeError(api.member() + " described " + brief + " after it had expired");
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
                        .mapToObj(i -> "{'id': 'turn%d-%d', 'vector': %s, 'attributes': {'turn': %d}, 'ttlSeconds': %s}"
                                .formatted(
                                        turn,
                                        i,
                                        Collections.nCopies(Command.DIMENSIONS, i + 1),
                                        turn,
                                        seconds(lifetime)))
                        .collect(Collectors.joining(",", "{'elements': [", "]}")));
    }

    /** Searches all the lasting sets, although only one should have any. */
    private void expect(String key, int turn, int count, String when) {
        String sets = Keys.LASTING.stream().collect(Collectors.joining("', '", "['", "']"));
        JsonNode found = api.call(
                        "POST",
                        "/search",
                        "{'sets': %s, 'vector': %s, 'filter': '.turn == %d'}"
                                .formatted(sets, Collections.nCopies(Command.DIMENSIONS, 1), turn))
                .path("results");
        if (found.size() != count) {
            history.addStrangeError("%s found %s of turn %d in %s %s".formatted(api.member(), found, turn, key, when));
        }
    }

    private static double seconds(Duration time) {
        return time.toMillis() / 1000.0;
    }
}
