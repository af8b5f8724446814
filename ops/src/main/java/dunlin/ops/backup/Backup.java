package dunlin.ops.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import dunlin.diskann.Bytes;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Optional;
import java.util.function.Consumer;

/** A finished backup whose index is intact. It keeps no set in memory, and any thread may read it. */
public final class Backup {
    /** Well above that of a key with the longest condition. */
    private static final int LONGEST_LINE = 16 << 20;

    private final Path folder;
    private final Path index;
    private final String startedAt;
    private final Extras extras = new Extras(new ArrayList<>(), new ArrayList<>());

    private Backup(Path folder) {
        this.folder = folder;
        index = folder.resolve(Index.FILE);
        startedAt = readIndex(_ -> {}, extras);
    }

    public static Backup open(Path folder) {
        if (Files.exists(folder.resolve(Index.FILE))) {
            return new Backup(folder);
        }
        if (Files.exists(folder.resolve(Index.UNFINISHED))) {
            throw new BackupFailure(
                    "the backup in " + folder + " is unfinished: it was interrupted, or is still running");
        }
        throw new BackupFailure(
                Files.exists(folder)
                        ? folder + " is not a backup: it has no " + Index.FILE
                        : folder + " does not exist");
    }

    /** No set is older than this time. */
    public String startedAt() {
        return startedAt;
    }

    public Extras extras() {
        return extras;
    }

    public void forEach(Consumer<SavedSet> action) {
        readIndex(action, new Extras(new ArrayList<>(), new ArrayList<>()));
    }

    /** Reads a set's file through. */
    public void verify(SavedSet set) {
        Path file = folder.resolve(set.file());
        String which = "(set " + set.key().label() + ") ";
        if (Files.notExists(file)) {
            throw BackupFailure.damaged(file, which + "is missing");
        }
        MessageDigest checksum = Index.sha256();
        try (InputStream in = Files.newInputStream(file)) {
            long length = in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), checksum));
            if (length != set.bytes()) {
                throw BackupFailure.damaged(file, which + "has " + length + " bytes, not " + set.bytes());
            }
        } catch (IOException e) {
            throw BackupFailure.cannot("read", file, e);
        }
        if (!Index.hex(checksum).equals(set.sha256())) {
            throw BackupFailure.damaged(file, which + "fails its checksum");
        }
    }

    public PartReader read(SavedSet set) {
        Path file = folder.resolve(set.file());
        try {
            return new PartReader(file, new DataInputStream(Files.newInputStream(file)), set.bytes());
        } catch (IOException e) {
            throw BackupFailure.cannot("read", file, e);
        }
    }

    /** Gives the time in the header. The format is checked first, since a newer one may have another checksum. */
    private String readIndex(Consumer<SavedSet> action, Extras found) {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(index))) {
            String line = nextLine(in);
            JsonNode header = Index.parse(line);
            checkFormat(header.path("format").asInt());
            MessageDigest checksum = Index.sha256();
            checksum.update(line.getBytes(ISO_8859_1));
            line = nextLine(in);
            for (String next = nextLine(in); !next.isEmpty(); line = next, next = nextLine(in)) {
                checksum.update(line.getBytes(ISO_8859_1));
                Optional<SavedSet> set = Index.set(line);
                if (set.isEmpty() && !Index.addExtra(line, found)) {
                    throw BackupFailure.damaged(index, "has a line that names no set");
                }
                set.ifPresent(action);
            }
            if (!line.equals(Index.trailer(checksum))) {
                throw BackupFailure.damaged(index, "is cut short, or fails its checksum");
            }
            return header.path("startedAt").asText();
        } catch (IOException e) {
            throw BackupFailure.cannot("read", index, e);
        }
    }

    private void checkFormat(int format) {
        if (format > Index.FORMAT) {
            throw new BackupFailure("the backup in " + folder + " has format " + format
                    + ", which is newer than this version of Dunlin knows");
        }
        if (format < 1) {
            throw BackupFailure.damaged(index, "has no header");
        }
    }

    /** With its line feed. Empty at the end. */
    private static String nextLine(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = 0; next != '\n' && line.length() < LONGEST_LINE && (next = in.read()) >= 0; ) {
            line.append((char) next);
        }
        return line.toString();
    }

    /** Reads the parts of one set's file, in order. */
    public static final class PartReader implements AutoCloseable {
        private final Path file;
        private final DataInputStream in;
        private long left;

        private PartReader(Path file, DataInputStream in, long bytes) {
            this.file = file;
            this.in = in;
            left = bytes;
        }

        public boolean hasNext() {
            return left > 0;
        }

        public Bytes next() {
            try {
                int length = left < Integer.BYTES ? -1 : in.readInt();
                left -= Integer.BYTES + (long) length;
                if (length < 0 || left < 0) {
                    throw BackupFailure.damaged(file, "has a part that runs past its end");
                }
                return Bytes.wrap(in.readNBytes(length));
            } catch (IOException e) {
                throw BackupFailure.cannot("read", file, e);
            }
        }

        @Override
        public void close() {
            try {
                in.close();
            } catch (IOException e) {
                throw BackupFailure.cannot("read", file, e);
            }
        }
    }
}
