package dunlin.ops.command.backup;

import dunlin.ops.backup.BackupFailure;
import dunlin.ops.command.client.CommandFailure;
import dunlin.persistence.SetKey;
import dunlin.persistence.format.Parts;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Works on a few sets at once. The first failure ends it, and closing it interrupts the work that is left. */
final class SetCrew implements AutoCloseable {
    private final int size;
    private final Semaphore idle;
    private final ExecutorService threads;
    private final AtomicReference<@Nullable CommandFailure> failure = new AtomicReference<>();

    SetCrew(int size) {
        this.size = size;
        idle = new Semaphore(size);
        threads = Executors.newFixedThreadPool(size);
    }

    /** Waits for a free thread. */
    void start(SetKey key, Runnable work) {
        awaitIdle();
        threads.execute(() -> {
            try {
                work.run();
            } catch (BackupFailure e) {
                fail(String.valueOf(e.getMessage()));
            } catch (CommandFailure | Parts.Malformed e) {
                fail("set " + key.label() + ": " + e.getMessage());
            } catch (RuntimeException | Error e) {
                // Whatever it is, a set that was not done must not pass for one that was.
                fail("set " + key.label() + ": " + e);
            } finally {
                idle.release();
            }
        });
    }

    /** Waits for all that was started. */
    void finish() {
        for (int i = 0; i < size; i++) {
            awaitIdle();
        }
        idle.release(size);
    }

    @Override
    public void close() {
        threads.shutdownNow();
        threads.close();
    }

    private void fail(String message) {
        failure.compareAndSet(null, new CommandFailure(message));
    }

    private void awaitIdle() {
        try {
            idle.acquire();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new CommandFailure("interrupted");
        }
        CommandFailure first = failure.get();
        if (first != null) {
            throw first;
        }
    }
}
