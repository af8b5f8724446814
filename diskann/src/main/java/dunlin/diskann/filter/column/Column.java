package dunlin.diskann.filter.column;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The newest chunks of one field, by block. Any thread may call.
 *
 * <p>Searches decide which fields get a column, and a column of long strings can outgrow any heap. So chunks are held
 * softly: when memory runs short, filters slow down and nothing fails.
 */
public final class Column {
    private final List<@Nullable Held> blocks = new ArrayList<>();

    synchronized @Nullable Chunk chunk(int block) {
        Held held = block < blocks.size() ? blocks.get(block) : null;
        return held == null ? null : held.get();
    }

    /** Keeps the chunk unless a newer one is there. */
    synchronized void offer(int block, Chunk chunk) {
        Chunk current = chunk(block);
        if (current == null || current.stamp() < chunk.stamp()) {
            while (blocks.size() <= block) {
                blocks.add(null);
            }
            blocks.set(block, new Held(chunk));
        }
    }

    public synchronized long memoryBytes() {
        long bytes = 0;
        for (Held held : blocks) {
            // Unlike get, refersTo does not count as a use.
            bytes += held == null || held.refersTo(null) ? 0 : held.bytes;
        }
        return bytes;
    }

    private static final class Held extends SoftReference<Chunk> {
        final long bytes;

        Held(Chunk chunk) {
            super(chunk);
            bytes = chunk.memoryBytes();
        }
    }
}
