package dunlin.faults;

import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** A key for one turn of a client. None is used again, so a write of unknown outcome cannot reach a later turn's checks. */
record BriefKey(String name) implements AutoCloseable {
    private static final AtomicInteger TURNS = new AtomicInteger();

    private static final Queue<String> DONE = new ConcurrentLinkedQueue<>();

    /** Deletes the sets of the turns that have ended, which a fault may have kept them from doing themselves. */
    static BriefKey take(Connection connection) throws IOException {
        List<String> done = List.copyOf(DONE);
        connection.askAll(done.stream().map(key -> List.of("DEL", key)).toList());
        DONE.removeAll(done);
        // All share a tag, or a long run would leave every slot with an owner, and each failover slower.
        return new BriefKey("{brief}turn-" + TURNS.incrementAndGet());
    }

    /** Its place under /v1. */
    String path() {
        return Api.pathOf(name);
    }

    @Override
    public void close() {
        DONE.add(name);
    }
}
