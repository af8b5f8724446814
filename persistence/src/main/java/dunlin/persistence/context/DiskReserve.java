package dunlin.persistence.context;

import dunlin.diskann.memory.NoRoomException;
import java.io.File;
import java.nio.file.Path;

/** Keeps the last megabytes of a disk free, because deleting a set takes writes too. */
public final class DiskReserve {
    private static final long MOST = 32 << 20;

    private final File folder;
    private final long reserve;

    public DiskReserve(Path folder) {
        this.folder = folder.toFile();
        this.reserve = Math.min(MOST, this.folder.getTotalSpace() / 8);
    }

    /** Throws {@link NoRoomException} if writing this much would eat into the reserve. */
    public void require(long bytes) {
        // A file system that reports no size reports no free space either.
        if (reserve > 0 && folder.getUsableSpace() - bytes < reserve) {
            throw new NoRoomException(
                    NoRoomException.Kind.DISK, "the node's disk is full; free some space or delete a set");
        }
    }
}
