package dunlin.ops.transfer.stream;

import dunlin.ops.transfer.row.TransferFailure;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** A file that appears under its name only when it is complete, or a stream such as standard output. */
public final class Output implements Closeable {
    private static final int BUFFER = 1 << 16;

    private final OutputStream raw;
    private final OutputStream packed;
    private final OutputStream bytes;
    private final @Nullable Draft draft;

    private record Draft(Path temporary, FileChannel channel, Path target, boolean overwrite) {}

    private Output(OutputStream raw, boolean gzip, @Nullable Draft draft) throws IOException {
        this.raw = raw;
        this.draft = draft;
        packed = gzip ? new GZIPOutputStream(raw, BUFFER) : raw;
        bytes = new BufferedOutputStream(packed, BUFFER);
    }

    /** Whether the name is of standard output, a pipe or a device, which can have no side file beside it. */
    public static boolean isStream(String file) {
        Path path = Path.of(file);
        return file.equals(Input.STANDARD)
                || path.startsWith("/dev/fd")
                || file.equals("/dev/stdout")
                || (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path));
    }

    public static Output open(String file, boolean gzip, boolean overwrite) throws IOException {
        Path path = Path.of(file);
        if (isStream(file)) {
            return new Output(
                    file.equals(Input.STANDARD)
                            ? new Standard(System.out)
                            : Files.newOutputStream(path, StandardOpenOption.WRITE, StandardOpenOption.APPEND),
                    gzip,
                    null);
        }
        if (Files.isDirectory(path)) {
            throw new TransferFailure(file + ": is a folder, not a file");
        }
        boolean exists = Files.exists(path);
        if (!overwrite && Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            throw exists(file);
        }
        Path target = exists ? path.toRealPath() : path;
        Path temporary = target.resolveSibling(".dunlin-" + UUID.randomUUID() + ".part");
        FileChannel channel = FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        temporary.toFile().deleteOnExit();
        if (exists && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
        }
        return new Output(Channels.newOutputStream(channel), gzip, new Draft(temporary, channel, target, overwrite));
    }

    public static TransferFailure exists(String file) {
        return new TransferFailure(file + " exists; give --overwrite to replace it");
    }

    public OutputStream bytes() {
        return bytes;
    }

    /** Puts everything on the disk, still under the temporary name. */
    public void finish() throws IOException {
        bytes.flush();
        if (packed instanceof GZIPOutputStream gzip) {
            gzip.finish();
        }
        raw.flush();
        if (draft != null) {
            draft.channel().force(true);
        }
    }

    public void publish() throws IOException {
        if (draft == null) {
            return;
        }
        try {
            if (draft.overwrite()) {
                Files.move(draft.temporary(), draft.target(), StandardCopyOption.ATOMIC_MOVE);
            } else {
                Files.move(draft.temporary(), draft.target());
            }
        } catch (FileAlreadyExistsException _) {
            throw exists(draft.target().toString());
        }
    }

    /** Leaves an unfinished gzip stream without its end, so that no reader takes it for a whole one. */
    @Override
    public void close() throws IOException {
        try (raw) {
            if (draft != null) {
                Files.deleteIfExists(draft.temporary());
            }
        }
    }

    /** A print stream keeps its failures to itself. */
    private static final class Standard extends OutputStream {
        private final PrintStream out;

        Standard(PrintStream out) {
            this.out = out;
        }

        @Override
        public void write(int one) throws IOException {
            write(new byte[] {(byte) one}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int count) throws IOException {
            out.write(bytes, offset, count);
            if (out.checkError()) {
                throw new IOException("it is closed or full");
            }
        }
    }
}
