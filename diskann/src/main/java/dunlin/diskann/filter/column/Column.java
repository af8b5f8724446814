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
    /** Held while a block is parsed for the first time. */
    final Object firstLoad = new Object();

    private final List<@Nullable Held> narrow = new ArrayList<>();
    private final List<@Nullable Held> wide = new ArrayList<>();
    private volatile boolean bulky;

    /** Whether its values have turned out too large for wide blocks. */
    public boolean isBulky() {
        return bulky;
    }

    synchronized void markBulky() {
        bulky = true;
        wide.clear();
    }

    synchronized @Nullable Chunk chunk(Block block) {
        List<@Nullable Held> blocks = blocksLike(block);
        Held held = block.number() < blocks.size() ? blocks.get(block.number()) : null;
        return held == null ? null : held.get();
    }

    /** Keeps the chunk unless a newer one is there. */
    synchronized void offer(Block block, Chunk chunk) {
        Chunk current = chunk(block);
        if (current == null || current.stamp() < chunk.stamp()) {
            if (block.size() == Block.Size.WIDE && wide.isEmpty()) {
                // The set has outgrown them. Only a filter that also names a bulky field will make them again.
                narrow.clear();
            }
            List<@Nullable Held> blocks = blocksLike(block);
            while (blocks.size() <= block.number()) {
                blocks.add(null);
            }
            blocks.set(block.number(), new Held(chunk));
        }
    }

    public synchronized long memoryBytes() {
        long bytes = 0;
        for (List<@Nullable Held> blocks : List.of(narrow, wide)) {
            for (Held held : blocks) {
                // Unlike get, refersTo does not count as a use.
                bytes += held == null || held.refersTo(null) ? 0 : held.bytes;
            }
        }
        return bytes;
    }

    private List<@Nullable Held> blocksLike(Block block) {
        return block.size() == Block.Size.WIDE ? wide : narrow;
    }

    private static final class Held extends SoftReference<Chunk> {
        final long bytes;

        Held(Chunk chunk) {
            super(chunk);
            bytes = chunk.memoryBytes();
        }
    }
}
