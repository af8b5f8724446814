package dunlin.storage;

import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import java.util.concurrent.CompletableFuture;

/** Holds the next thread of this JVM that reaches a fault point for a set. Later ones pass. */
final class Pause implements AutoCloseable {
    private final CompletableFuture<Boolean> arrived = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();
    private final Runnable detach;

    private Pause(FaultPoint point, SetKey key) {
        detach = point.attach(reached -> {
            if (ShardKey.decode(key).equals(reached) && arrived.complete(true)) {
                released.join();
            }
        });
    }

    static Pause at(FaultPoint point, SetKey key) {
        return new Pause(point, key);
    }

    void awaitThread() {
        LocalNode.result(arrived);
    }

    /** Waits for the thread, and lets it go on. */
    void resume() {
        awaitThread();
        close();
    }

    @Override
    public void close() {
        detach.run();
        released.complete(true);
    }
}
