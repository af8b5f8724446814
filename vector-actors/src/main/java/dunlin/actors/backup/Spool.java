package dunlin.actors.backup;

import dunlin.actors.call.Refusals;
import dunlin.diskann.Bytes;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.format.Parts;
import dunlin.service.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one snapshot that its client has yet to read: two in memory, and the rest in files. Without room on the
 * disk, the thread that adds them goes at the client's pace.
 */
final class Spool {
    private static final int IN_MEMORY = 2;
    private static final Duration PAUSE = Duration.ofMillis(100);

    final long number = new SecureRandom().nextLong();
    final boolean counted;

    /** The confined client that has opened it, or empty. */
    final String holder;

    private final DataFolder folder;
    private final Map<Integer, Bytes> held = new HashMap<>();
    private int first;
    private int next;
    private boolean closed;

    /** What a reader is told of the parts from {@link #next} on, once none will be added. */
    private @Nullable Refusal end;

    private volatile long readAt = System.nanoTime();

    Spool(DataFolder folder, boolean counted, String holder) {
        this.holder = holder;
        this.folder = folder;
        this.counted = counted;
    }

    /** Waits for room. Throws a {@link Refusal} once the spool is closed or the source is lost. */
    synchronized void add(Bytes part, BooleanSupplier sourceLost) {
        for (; !closed && !sourceLost.getAsBoolean(); pause()) {
            if (held.size() < IN_MEMORY) {
                held.put(next, part);
            } else if (!spill(part)) {
                continue;
            }
            next++;
            notifyAll();
            return;
        }
        throw Refusals.noSuchSnapshot();
    }

    synchronized void end(Refusal afterTheLast) {
        end = afterTheLast;
        notifyAll();
    }

    /** Waits for a part, and lets go of those before it. It can be read again, in case the reply is lost. */
    synchronized Bytes read(int part) {
        if (!closed && (part < first || part > first + 1)) {
            throw Refusals.invalid("part", "parts are read in order; ask for " + first + " or " + (first + 1));
        }
        for (readAt = System.nanoTime(); closed || part >= next; readAt = System.nanoTime()) {
            if (closed || end != null) {
                throw closed || end == null ? Refusals.noSuchSnapshot() : end;
            }
            pause();
        }
        dropBefore(part);
        Bytes inMemory = held.get(part);
        try {
            return inMemory != null ? inMemory : Bytes.wrap(Files.readAllBytes(folder.spoolFile(number, part)));
        } catch (IOException _) {
            throw Refusals.noSuchSnapshot();
        }
    }

    boolean isIdleFor(Duration time) {
        return System.nanoTime() - readAt > time.toNanos();
    }

    synchronized void close() {
        closed = true;
        dropBefore(next);
    }

    /** It leaves as much free as it takes, so that a backup does not cost the sets their writes. */
    private boolean spill(Bytes part) {
        try {
            folder.disk().require((long) (next - first) * Parts.BYTES + 2L * part.length());
            Files.write(folder.spoolFile(number, next), part.array());
            return true;
        } catch (IOException | NoRoomException _) {
            DataFolder.delete(folder.spoolFile(number, next));
            return false;
        }
    }

    private void dropBefore(int part) {
        for (; first < part; first++) {
            if (held.remove(first) == null) {
                DataFolder.delete(folder.spoolFile(number, first));
            }
        }
        notifyAll();
    }

    // Both callers loop.
    @SuppressWarnings("WaitNotInLoop")
    private void pause() {
        try {
            wait(PAUSE.toMillis());
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw Refusals.stopping();
        }
    }
}
