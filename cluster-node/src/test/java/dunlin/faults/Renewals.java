package dunlin.faults;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Clients that write to a partitioned set across its deadline, while another renews it at the last moment. Whether or not
 * that is in time, each write must apply once and in order, which the elements' versions show.
 */
record Renewals(History history) {
    private static final int PARTITIONS = 4;
    private static final int BATCH = 12;
    private static final String COUNTER = "counter";
    private static final int COUNTS = 6;

    /** For creating the set and loading its partitions. */
    private static final Duration PREPARATION = Duration.ofMillis(300);

    /**
     * It ends early at any request that fails.
     *
     * @param lead how long before the deadline the writes start
     * @param beforeWrites is given the deadline
     */
    void takeTurn(Member renewing, Member writing, Duration lead, Consumer<Instant> beforeWrites) {
        try (var renewer = new Connection(renewing, false);
                var counter = new Connection(writing, false);
                var brief = BriefKey.take(renewer)) {
            String key = brief.name();
            String path = brief.path();
            Api api = new Api(writing);
            Instant deadline = Instant.now().plus(PREPARATION).plus(lead);
            api.call(
                    "PUT",
                    path,
                    "{'dimensions': %d, 'partitions': %d, 'expiresAt': '%s'}"
                            .formatted(Command.DIMENSIONS, PARTITIONS, deadline));
            Wait.pause(Duration.between(Instant.now(), deadline.minus(lead)));
            beforeWrites.accept(deadline);

            renewer.send(List.of(List.of("EXPIRE", key, "600")));
            // The batch's share of the counter's partition waits behind this, and so runs later than the others.
            count(counter, key, 1, lead);
            var batch = CompletableFuture.supplyAsync(
                    () -> api.call("POST", path + "/elements", batch()), Thread::startVirtualThread);
            for (int value = 2; value <= COUNTS; value++) {
                count(counter, key, value, lead);
            }
            JsonNode stored = batch.join();
            if (stored.path("created").asInt() != BATCH
                    || stored.path("versions").valueStream().anyMatch(version -> version.asInt() != 1)) {
                history.addViolation(
                        "%s answered a batch of new elements of %s with %s".formatted(writing, key, stored));
            }
            counter.readValues(COUNTS);
            renewer.readValues(1);
            checkElements(api, key, path);
        } catch (IOException | Wait.NotYet _) {
            // The fault was in the way.
        } catch (CompletionException e) {
            if (!(e.getCause() instanceof Wait.NotYet)) {
                throw e;
            }
        }
    }

    /** The counts are sent without waiting for replies, and go on past the deadline. */
    private static void count(Connection counter, String key, int value, Duration lead) throws IOException {
        counter.send(List.of(Command.add(key, COUNTER, value, "{\"count\":" + value + "}", 0)));
        Wait.pause(lead.dividedBy(COUNTS - 2));
    }

    /** A write that came after the deadline has made a new set, which has no partitions and only some of the elements. */
    private void checkElements(Api api, String key, String path) {
        JsonNode elements = api.call("GET", path + "/elements", "").path("elements");
        boolean renewed = api.call("GET", path, "").path("partitions").size() == PARTITIONS;
        boolean right = elements.valueStream()
                .allMatch(element -> element.path("id").asText().equals(COUNTER)
                        ? element.path("attributes").path("count").asInt() == COUNTS
                                && (!renewed || element.path("version").asInt() == COUNTS)
                        : element.path("version").asInt() == 1);
        if (!right || (renewed && elements.size() != BATCH + 1)) {
            history.addViolation(
                    "%s, which %s, holds %s".formatted(key, renewed ? "was renewed" : "expired", elements));
        }
        history.count(renewed ? "renewals in time" : "renewals too late");
    }

    private static String batch() {
        return IntStream.range(0, BATCH)
                .mapToObj(i -> "{'id': 'e%d', 'vector': %s}".formatted(i, Command.vector(i + 1)))
                .collect(Collectors.joining(",", "{'elements': [", "]}"));
    }
}
