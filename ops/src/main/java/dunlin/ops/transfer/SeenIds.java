package dunlin.ops.transfer;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dunlin.diskann.Bytes;
import dunlin.ops.transfer.stream.Spool;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.OptionalLong;

/**
 * Remembers where each id first appeared. It is a table of 128-bit hashes that moves to a temporary file as it grows,
 * so memory does not grow with the rows.
 */
public final class SeenIds implements Closeable {
    /** Two halves of a hash, then the position plus one, which leaves 0 for a free slot. */
    private static final int FIELDS = 3;

    private static final long MOST_SLOTS_IN_MEMORY = 1 << 16;

    private final MessageDigest digest;
    private Arena arena = Arena.ofConfined();
    private long slots = 1 << 10;
    private MemorySegment table = arena.allocate(JAVA_LONG, slots * FIELDS);
    private long size;

    public SeenIds() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Gives the position of the id's first appearance, unless this is it. */
    public OptionalLong add(Bytes id, long position) {
        if (4 * size >= 3 * slots) {
            grow();
        }
        ByteBuffer hash = ByteBuffer.wrap(digest.digest(id.array()));
        long earlier = insert(hash.getLong(), hash.getLong(), position + 1);
        if (earlier != 0) {
            return OptionalLong.of(earlier - 1);
        }
        size++;
        return OptionalLong.empty();
    }

    @Override
    public void close() {
        arena.close();
    }

    private long insert(long high, long low, long value) {
        // By the top bits, so that growing reads and writes the files in order.
        for (long slot = Math.unsignedMultiplyHigh(high, slots); ; slot = (slot + 1) % slots) {
            long at = slot * FIELDS;
            long found = table.getAtIndex(JAVA_LONG, at + 2);
            if (found == 0) {
                table.setAtIndex(JAVA_LONG, at, high);
                table.setAtIndex(JAVA_LONG, at + 1, low);
                table.setAtIndex(JAVA_LONG, at + 2, value);
                return 0;
            }
            if (table.getAtIndex(JAVA_LONG, at) == high && table.getAtIndex(JAVA_LONG, at + 1) == low) {
                return found;
            }
        }
    }

    private void grow() {
        try (Arena _ = arena) {
            MemorySegment old = table;
            arena = Arena.ofConfined();
            slots *= 2;
            table = slots <= MOST_SLOTS_IN_MEMORY
                    ? arena.allocate(JAVA_LONG, slots * FIELDS)
                    : mapped(2 * old.byteSize());
            for (long at = 0; at < old.byteSize() / Long.BYTES; at += FIELDS) {
                long value = old.getAtIndex(JAVA_LONG, at + 2);
                if (value != 0) {
                    insert(old.getAtIndex(JAVA_LONG, at), old.getAtIndex(JAVA_LONG, at + 1), value);
                }
            }
        }
    }

    private MemorySegment mapped(long bytes) {
        try (FileChannel file = Spool.open()) {
            // Written out first, since a full disk under a mapping is a crash and not an exception.
            ByteBuffer zeros = ByteBuffer.allocate(1 << 16);
            while (file.position() < bytes) {
                file.write(zeros.clear());
            }
            return file.map(FileChannel.MapMode.READ_WRITE, 0, bytes, arena);
        } catch (IOException e) {
            throw Spool.failure(e);
        }
    }
}
