package dunlin.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A client on each node that adds new elements over HTTP. The fault harness watches for error replies only over RESP. */
final class HttpWriters implements AutoCloseable {
    private static final String SET = "/v1/sets/over-http";
    private static final int PAUSE_MILLIS = 100;

    private final Http reader;
    private final ScheduledExecutorService threads;
    private final AtomicInteger sent = new AtomicInteger();
    private final Queue<String> acknowledged = new ConcurrentLinkedQueue<>();
    private final Queue<String> errors = new ConcurrentLinkedQueue<>();

    HttpWriters(List<Http> nodes) {
        reader = nodes.getFirst();
        reader.call("PUT", SET, "{'dimensions': 2, 'partitions': 3}");
        threads = Executors.newScheduledThreadPool(nodes.size());
        for (Http node : nodes) {
            var _ = threads.scheduleWithFixedDelay(() -> write(node), 0, PAUSE_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    /** The error replies since the last call. */
    List<String> takeErrors() {
        List<String> taken = new ArrayList<>();
        while (!errors.isEmpty()) {
            taken.add(errors.remove());
        }
        return taken;
    }

    /** Requires that each acknowledged write is there and was applied once, and counts them. */
    int requireStored() {
        var missing = new HashSet<>(acknowledged);
        int count = missing.size();
        reader.all(SET + "/elements?limit=1000", "elements").forEach(element -> {
            assertThat(element.get("version").asInt())
                    .as("the version of %s", element)
                    .isOne();
            missing.remove(element.get("id").asText());
        });
        assertThat(missing).as("the acknowledged writes that were lost").isEmpty();
        assertThat(count).as("the writes over HTTP").isPositive();
        return count;
    }

    private void write(Http node) {
        int number = sent.incrementAndGet();
        try {
            node.call("PUT", SET + "/elements/e" + number, "{'vector': [1, " + number + "]}");
            acknowledged.add("e" + number);
        } catch (AssertionError reply) {
            errors.add(reply.getMessage());
        } catch (UncheckedIOException _) {
            // A node that stops closes its connections.
        }
    }

    @Override
    public void close() {
        threads.close();
    }
}
