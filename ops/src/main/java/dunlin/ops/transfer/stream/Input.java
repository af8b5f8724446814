package dunlin.ops.transfer.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.ops.transfer.row.TransferFailure;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;

/** The bytes of a file or of standard input, unpacked if they are gzipped. A failed read is a {@link TransferFailure}. */
public final class Input implements Closeable {
    public static final String STANDARD = "-";

    private static final int BUFFER = 1 << 16;
    private static final String GZIP = "\u001f\u008b\b";

    private final String name;
    private final long length;
    private final Guard stored;
    private InputStream bytes;
    private @Nullable Path seekable;
    private @Nullable Path copy;

    private Input(String name, InputStream stream, @Nullable Path regularFile) throws IOException {
        this.name = name;
        seekable = regularFile;
        length = regularFile == null ? 0 : Files.size(regularFile);
        stored = new Guard(stream);
        bytes = new BufferedInputStream(stored, BUFFER);
    }

    public static Input open(String file) throws IOException {
        Input input = file.equals(STANDARD)
                ? new Input("standard input", CloseShieldInputStream.wrap(System.in), null)
                : ofFile(file);
        try {
            if (input.start(GZIP.length()).equals(GZIP)) {
                input.bytes =
                        new BufferedInputStream(input.new Guard(new GZIPInputStream(input.bytes, BUFFER)), BUFFER);
                input.seekable = null;
            }
            return input;
        } catch (IOException e) {
            input.close();
            throw input.unreadable(e);
        }
    }

    private static Input ofFile(String file) {
        Path path = Path.of(file);
        if (Files.isDirectory(path)) {
            throw new TransferFailure(file + ": is a folder, not a file");
        }
        try {
            return new Input(file, Files.newInputStream(path), Files.isRegularFile(path) ? path : null);
        } catch (IOException e) {
            throw new TransferFailure(file + ": " + TransferFailure.reason(e));
        }
    }

    public String name() {
        return name;
    }

    public InputStream bytes() {
        return bytes;
    }

    /** The file, if its bytes can be read in any order. */
    public Optional<Path> seekable() {
        return Optional.ofNullable(seekable);
    }

    /** A file with these bytes, for a reader that must seek. A pipe or a gzipped file is copied to a temporary one. */
    public Path file() {
        if (seekable != null) {
            return seekable;
        }
        try {
            copy = Files.createTempFile("dunlin", ".spool");
            copy.toFile().deleteOnExit();
            try (OutputStream out = Files.newOutputStream(copy)) {
                bytes.transferTo(out);
            }
            return copy;
        } catch (IOException e) {
            throw Spool.failure(e);
        }
    }

    /** The next bytes, one character for each, without consuming them. */
    public String start(int count) throws IOException {
        bytes.mark(count);
        String start = new String(bytes.readNBytes(count), ISO_8859_1);
        bytes.reset();
        return start;
    }

    public OptionalDouble shareRead() {
        return length == 0 ? OptionalDouble.empty() : OptionalDouble.of(Math.min(1, (double) stored.count / length));
    }

    @Override
    public void close() throws IOException {
        bytes.close();
        if (copy != null) {
            Files.deleteIfExists(copy);
        }
    }

    private TransferFailure unreadable(IOException e) {
        return new TransferFailure(name + ": "
                + switch (e) {
                    case EOFException _ -> "the gzip data is cut short";
                    case ZipException _ -> "the gzip data is damaged (" + e.getMessage() + ")";
                    default -> TransferFailure.reason(e);
                });
    }

    /** Keeps parsers from taking a failed read for bad syntax, or for the end. */
    private final class Guard extends InputStream {
        private final InputStream in;
        private long count;

        Guard(InputStream in) {
            this.in = in;
        }

        @Override
        public int read() {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
        }

        @Override
        public int read(byte[] into, int offset, int most) {
            try {
                int read = in.read(into, offset, most);
                count += Math.max(0, read);
                return read;
            } catch (IOException e) {
                throw unreadable(e);
            }
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }
}
