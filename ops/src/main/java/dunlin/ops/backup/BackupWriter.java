package dunlin.ops.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Writes a backup into a folder. It is no backup until {@link #finish}. Several threads may each write a set. */
public final class BackupWriter implements AutoCloseable {
    private final Path folder;
    private final Output index;
    private final AtomicLong files = new AtomicLong();

    private BackupWriter(Path folder, Output index) {
        this.folder = folder;
        this.index = index;
    }

    /** The folder must be new or empty, or hold a backup that was never finished, which this one replaces. */
    public static BackupWriter start(Path folder, Extras extras) {
        try {
            Files.createDirectories(folder);
            requireUnused(folder);
            Path path = folder.resolve(Index.UNFINISHED);
            FileChannel channel = FileChannel.open(path, CREATE, WRITE);
            try {
                if (channel.tryLock() == null) {
                    throw new OverlappingFileLockException();
                }
                // Another backup may have finished just before the lock was taken.
                requireUnused(folder);
                clearSets(folder);
                Output index = new Output(path, channel.truncate(0));
                index.write(Index.header(Instant.now(), extras).getBytes(ISO_8859_1));
                return new BackupWriter(folder, index);
            } catch (IOException | RuntimeException e) {
                channel.close();
                throw e;
            }
        } catch (OverlappingFileLockException _) {
            throw new BackupFailure("another backup is being written to " + folder);
        } catch (IOException e) {
            throw BackupFailure.cannot("write to", folder, e);
        }
    }

    public SetFile newSet() {
        String file = String.format(Locale.ROOT, "%s/%06d.set", Index.SETS, files.incrementAndGet());
        Path path = folder.resolve(file);
        try {
            return new SetFile(file, new Output(path, FileChannel.open(path, CREATE, WRITE, TRUNCATE_EXISTING)));
        } catch (IOException e) {
            throw BackupFailure.cannot("write", path, e);
        }
    }

    /** Syncs what is not synced yet, and only then gives the index its name. */
    public synchronized void finish() {
        index.write(Index.trailer(index.checksum).getBytes(ISO_8859_1));
        index.sync();
        try {
            syncFolder(folder.resolve(Index.SETS));
            Files.move(index.path, folder.resolve(Index.FILE), StandardCopyOption.ATOMIC_MOVE);
            syncFolder(folder);
            Path parent = folder.toRealPath().getParent();
            if (parent != null && Files.isReadable(parent)) {
                syncFolder(parent);
            }
        } catch (IOException e) {
            throw BackupFailure.cannot("write to", folder, e);
        }
    }

    @Override
    public void close() {
        index.close();
    }

    private synchronized void list(SavedSet set) {
        index.write(Index.line(set).getBytes(ISO_8859_1));
    }

    private static void requireUnused(Path folder) throws IOException {
        if (Files.exists(folder.resolve(Index.FILE))) {
            throw new BackupFailure(folder + " holds a backup already; name a new folder");
        }
        // The root of a fresh volume is never quite empty.
        Set<String> allowed = Files.exists(folder.resolve(Index.UNFINISHED))
                ? Set.of("lost+found", Index.UNFINISHED, Index.SETS)
                : Set.of("lost+found");
        try (Stream<Path> entries = Files.list(folder)) {
            if (!entries.allMatch(entry -> allowed.contains(entry.getFileName().toString()))) {
                throw new BackupFailure(folder + " is not empty; name a new folder");
            }
        }
    }

    private static void clearSets(Path folder) throws IOException {
        try (DirectoryStream<Path> old = Files.newDirectoryStream(
                Files.createDirectories(folder.resolve(Index.SETS)),
                file -> file.getFileName().toString().matches(Index.SET_FILE))) {
            for (Path file : old) {
                Files.delete(file);
            }
        }
    }

    private static void syncFolder(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            channel.force(true);
        }
    }

    /** The file of one set. Closing it before it is {@link #keep kept} deletes it. */
    public final class SetFile implements AutoCloseable {
        private final String file;
        private final Output output;
        private boolean kept;

        private SetFile(String file, Output output) {
            this.file = file;
            this.output = output;
        }

        public void add(Bytes part) {
            output.write(
                    ByteBuffer.allocate(Integer.BYTES).putInt(part.length()).array());
            output.write(part.array());
        }

        public SavedSet keep(SetKey key, int size, String digest) {
            output.sync();
            SavedSet set = new SavedSet(key, size, digest, file, output.length, Index.hex(output.checksum));
            list(set);
            kept = true;
            return set;
        }

        @Override
        public void close() {
            output.close();
            try {
                if (!kept) {
                    Files.deleteIfExists(output.path);
                }
            } catch (IOException e) {
                throw BackupFailure.cannot("delete", output.path, e);
            }
        }
    }

    /** A file that is being written, with the length and checksum of what it has had. */
    private static final class Output {
        final Path path;
        final MessageDigest checksum = Index.sha256();
        long length;
        private final FileChannel channel;

        Output(Path path, FileChannel channel) {
            this.path = path;
            this.channel = channel;
        }

        void write(byte[] bytes) {
            checksum.update(bytes);
            try {
                for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
                    length += channel.write(rest);
                }
            } catch (IOException e) {
                throw BackupFailure.cannot("write", path, e);
            }
        }

        void sync() {
            try {
                channel.force(true);
            } catch (IOException e) {
                throw BackupFailure.cannot("write", path, e);
            }
        }

        void close() {
            try {
                channel.close();
            } catch (IOException e) {
                throw BackupFailure.cannot("write", path, e);
            }
        }
    }
}
