package dunlin.persistence.context;

import dunlin.diskann.memory.Memory;
import dunlin.diskann.memory.Namespace;
import dunlin.diskann.memory.NoRoomException;
import dunlin.diskann.memory.Region;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One namespace in memory. Vectors and attributes move to a mapped file once they are large, where the operating system
 * can page them out; the others use their file only between an unload and the next load.
 */
public final class NamespaceRegion implements Region {
    private static final Logger LOG = LoggerFactory.getLogger(NamespaceRegion.class);
    private static final int IO_BYTES = 1 << 20;
    private static final ByteBuffer ZEROS = ByteBuffer.allocateDirect(IO_BYTES).asReadOnlyBuffer();

    private final Namespaces owner;
    private final Path file;
    private final boolean pageable;
    private final PageTracker pages = new PageTracker(this);
    private volatile Block block = Block.NONE;
    private volatile long length;

    /** Identifies the file that is mapped. */
    private @Nullable Object mappedFile;

    NamespaceRegion(Namespaces owner, Path file, Namespace namespace) {
        this.owner = owner;
        this.file = file;
        this.pageable = namespace == Namespace.VECTORS || namespace == Namespace.ATTRIBUTES;
    }

    public PageTracker pages() {
        return pages;
    }

    @Override
    public long address() {
        return block.address();
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public Runnable grow(long newLength) {
        Block old = block;
        Block grown = place(newLength, old, length);
        synchronized (pages) {
            if (!grown.equals(old) && !old.isFile()) {
                Memory.copy(old.address(), grown.address(), length);
            }
            // A short last page gets longer, and so a new checksum.
            pages.willWrite(length - length % Pages.BYTES, length % Pages.BYTES);
            adopt(grown, newLength);
        }
        return grown.equals(old) ? () -> {} : old::free;
    }

    /** A file is cut where it is. Memory moves, since it cannot be given back in part. */
    @Override
    public Runnable shrink(long newLength) {
        if (!block.isFile()) {
            return Region.super.shrink(newLength);
        }
        long kept = Math.max(newLength, Block.MAPPED);
        synchronized (pages) {
            pages.willWrite(kept, length - kept);
            adopt(block, kept);
        }
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.truncate(kept);
        } catch (IOException e) {
            LOG.warn("Could not shorten {}: {}", file, DataFolder.describe(e));
        }
        return () -> {};
    }

    @Override
    public Runnable replace(long wanted) {
        Block old = block;
        long newLength = old.isFile() ? Math.max(wanted, Block.MAPPED) : wanted;
        if (old.isFile()) {
            unlink(newLength);
        }
        Block fresh = old.isFile() ? inFile(newLength, old, 0) : inMemory(newLength, Block.NONE);
        synchronized (pages) {
            pages.willWrite(0, length);
            adopt(fresh, newLength);
            pages.willWrite(0, length);
        }
        return old::free;
    }

    @Override
    public void willWrite(long offset, long count) {
        pages.willWrite(offset, count);
    }

    @Override
    public void willRead(long address, long count) {
        if (block.isFile()) {
            Libc.advise(address, count, Libc.ADVISE_WILL_NEED);
        }
    }

    /** Takes this length, with whatever the local file holds. The caller checks every page, and then {@link #settle}s. */
    public void open(long newLength) {
        if (newLength == 0) {
            return;
        }
        adopt(place(newLength, Block.NONE, newLength), newLength);
        if (!block.isFile() && Files.exists(file)) {
            try (FileChannel channel = FileChannel.open(file)) {
                for (long at = 0, read = 0; at < length && read >= 0; at += read) {
                    read = channel.read(buffer(at, Math.min(IO_BYTES, length - at)), at);
                }
            } catch (IOException e) {
                LOG.warn("Could not read {}: {}", file, DataFolder.describe(e));
            }
        }
    }

    public ByteBuffer buffer(long offset, long count) {
        return Memory.ALL.asSlice(address() + offset, count).asByteBuffer();
    }

    /**
     * Fills a part during a load. A file gets it in one call, since a store into its mapping takes a fault for each page,
     * and those would cost more than all the rest of the load.
     */
    public void fill(long offset, ByteBuffer bytes) {
        if (block.isFile()) {
            try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
                if (Objects.equals(
                        mappedFile,
                        Files.readAttributes(file, BasicFileAttributes.class).fileKey())) {
                    for (ByteBuffer rest = bytes.slice(); rest.hasRemaining(); ) {
                        channel.write(rest, offset + rest.position());
                    }
                    return;
                }
            } catch (IOException e) {
                LOG.debug("Could not write to {}, so its mapping is used", file, e);
            }
        }
        buffer(offset, bytes.remaining()).put(bytes.slice());
    }

    /** From here on a file is read a vector at a time, so reading ahead would only push out other pages. */
    void settle() {
        if (block.isFile()) {
            Libc.advise(block.base(), block.capacity(), Libc.ADVISE_RANDOM);
        }
    }

    boolean isFile() {
        return block.isFile();
    }

    /** Writes a region that is in memory to its file. There is no sync, since a load checks every page. */
    void save() throws IOException {
        if (!block.isFile() && length > 0) {
            owner.disk().require(length);
            try (FileChannel channel = openFile()) {
                for (long at = 0; at < length; ) {
                    at += channel.write(buffer(at, Math.min(IO_BYTES, length - at)), at);
                }
                channel.truncate(length);
            }
        }
    }

    void deleteSaved() {
        if (!block.isFile()) {
            DataFolder.delete(file);
        }
    }

    void free() {
        block.free();
        block = Block.NONE;
    }

    /** Makes way for a new file of some length. The mapping keeps the old one's contents. */
    private void unlink(long newLength) {
        owner.disk().require(newLength);
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    private static NoRoomException cannotWrite(IOException failure) {
        return new NoRoomException(
                NoRoomException.Kind.DISK, "the node cannot write to its disk: " + DataFolder.describe(failure));
    }

    private void adopt(Block newBlock, long newLength) {
        block = newBlock;
        length = newLength;
        pages.resize(newLength);
        if (!owner.isLoading()) {
            settle();
        }
    }

    /**
     * A block of this length: the current one if it has room. A load does without its file if it must.
     *
     * @param kept how much of what a file holds is wanted; the rest becomes zeros
     */
    private Block place(long newLength, Block current, long kept) {
        if (pageable && newLength >= Block.MAPPED) {
            try {
                return inFile(newLength, current, kept);
            } catch (NoRoomException e) {
                if (!owner.isLoading() || current.isFile()) {
                    throw e;
                }
                LOG.warn("Keeping {} in memory: {}", file, e.getMessage());
            }
        }
        return inMemory(newLength, current);
    }

    private Block inMemory(long newLength, Block current) {
        owner.charge(newLength - length);
        try {
            boolean fits = newLength <= current.capacity();
            Block placed = fits ? current : Block.inMemory(newLength);
            placed.useHugePages(fits ? length : 0, newLength);
            return placed;
        } catch (NoRoomException e) {
            owner.charge(length - newLength);
            throw e;
        }
    }

    /** Writes zeros up to the new length, because a store into a hole on a full disk would kill the process. */
    private Block inFile(long newLength, Block current, long kept) {
        Object identity;
        try (FileChannel channel = openFile()) {
            identity = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
            channel.truncate(kept);
            long size = channel.size();
            if (size < newLength && !(owner.isLoading() && current.isFile())) {
                owner.disk().require(newLength - size);
            }
            while (size < newLength) {
                size += channel.write(ZEROS.slice(0, (int) Math.min(IO_BYTES, newLength - size)), size);
            }
        } catch (IOException e) {
            throw cannotWrite(e);
        }
        // A purge or an operator may have deleted the file under its mapping, which then did not grow.
        boolean same = current.isFile() && Objects.equals(identity, mappedFile);
        Block mapped = same && newLength <= current.capacity() ? current : Block.ofFile(file, newLength);
        mappedFile = identity;
        if (!current.isFile()) {
            owner.charge(-length);
        } else if (!same) {
            Memory.copy(current.address(), mapped.address(), Math.min(kept, length));
        }
        return mapped;
    }

    private FileChannel openFile() throws IOException {
        return FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    }
}
