package dunlin.persistence.bucket;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.persistence.StartFailure;
import dunlin.persistence.StorageException;
import dunlin.persistence.context.DataFolder;
import dunlin.persistence.context.DiskReserve;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/** Keeps each object in a file, which gets its name only once it is whole and synced. */
final class FolderBucket implements Bucket {
    private static final int NAMES_AT_ONCE = 1000;

    private final Path root;
    private final DiskReserve disk;

    /** Only this makes the root, so that one which goes away later counts as an outage. */
    FolderBucket(Path root) {
        this.root = root;
        try {
            Files.createDirectories(root);
        } catch (IOException e) {
            throw new StartFailure(
                    "cannot make the folder " + root + " for --object-store: " + DataFolder.describe(e), e);
        }
        disk = new DiskReserve(root);
    }

    @Override
    public void put(String name, byte[] bytes) {
        Path file = root.resolve(name);
        Path folder = requireNonNull(file.getParent());
        Path partial = root.resolve(name + "." + UUID.randomUUID());
        requireRoot();
        disk.require(bytes.length);
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
                sync(root);
            }
            try (FileChannel channel = FileChannel.open(partial, CREATE_NEW, WRITE)) {
                for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
                    channel.write(rest);
                }
                channel.force(true);
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            sync(folder);
        } catch (IOException e) {
            DataFolder.delete(partial);
            throw failure(e);
        }
    }

    @Override
    public Optional<Bytes> get(String name, int offset, int length) {
        try (FileChannel channel = FileChannel.open(root.resolve(name))) {
            ByteBuffer part = ByteBuffer.allocate(Math.clamp(channel.size() - offset, 0, length));
            for (int read = 0; part.hasRemaining() && read >= 0; ) {
                read = channel.read(part, (long) offset + part.position());
            }
            return Optional.of(Bytes.wrap(part.array()));
        } catch (NoSuchFileException _) {
            requireRoot();
            return Optional.empty();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void delete(String name) {
        try {
            if (!Files.deleteIfExists(root.resolve(name))) {
                requireRoot();
            }
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void list(String folder, Consumer<List<String>> names) {
        try (Stream<Path> files = Files.list(root.resolve(folder))) {
            files.map(file -> String.valueOf(file.getFileName()))
                    .gather(Gatherers.windowFixed(NAMES_AT_ONCE))
                    .forEach(names);
        } catch (NoSuchFileException _) {
            requireRoot();
        } catch (IOException e) {
            throw failure(e);
        } catch (UncheckedIOException e) {
            throw failure(requireNonNull(e.getCause()));
        }
    }

    @Override
    public void close() {}

    private void requireRoot() {
        if (!Files.isDirectory(root)) {
            throw StorageException.objectStoreAway("its folder is gone", null);
        }
    }

    private static void sync(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder)) {
            channel.force(true);
        }
    }

    private static StorageException failure(IOException cause) {
        return StorageException.objectStoreAway(DataFolder.describe(cause), cause);
    }
}
