package dunlin.persistence.context;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dunlin.diskann.memory.Namespace;
import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HexFormat;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's folder, locked while it is open. Its namespace files are a cache of the database. */
public final class DataFolder implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DataFolder.class);
    private static final int FORMAT = 1;
    private static final Path HOST_NAME = Path.of("/proc/sys/kernel/hostname");

    private final Path root;
    private final Path namespaces;
    private final Path spool;
    private final FileChannel lock;
    private final String id;
    private final String lockId;
    private final DiskReserve disk;

    private DataFolder(Path root, FileChannel lock) throws IOException {
        this.root = root;
        this.lock = lock;
        id = identify(root.resolve("folder.properties"));
        lockId = String.join(
                " ",
                id,
                Files.isReadable(HOST_NAME) ? Files.readString(HOST_NAME).strip() : "",
                String.valueOf(Files.readAttributes(root.resolve("lock"), BasicFileAttributes.class)
                        .fileKey()));
        namespaces = Files.createDirectories(root.resolve("namespaces"));
        spool = Files.createDirectories(root.resolve("spool"));
        try (Stream<Path> files = Files.list(spool)) {
            files.filter(file -> file.getFileName().toString().matches("[0-9a-f]{16}-[0-9]+"))
                    .forEach(DataFolder::delete);
        }
        disk = new DiskReserve(root);
    }

    public static DataFolder open(Path path) {
        Path root = path.toAbsolutePath().normalize();
        try {
            Files.createDirectories(root);
            FileChannel lock =
                    FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            try {
                if (lock.tryLock() == null) {
                    throw new OverlappingFileLockException();
                }
                return new DataFolder(root, lock);
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (OverlappingFileLockException e) {
            throw new StartFailure("another node is using the data folder " + root, e);
        } catch (IOException e) {
            throw new StartFailure("cannot write to the data folder " + root + ": " + describe(e), e);
        }
    }

    /** Tells this folder's contexts from those of other nodes on the same database. */
    public String id() {
        return id;
    }

    /** Names the lock itself, which a copy of the folder does not share. Whoever held it before has ended. */
    public String lockId() {
        return lockId;
    }

    /**
     * Notes which database the folder is used with.
     *
     * @throws StartFailure if it was used with another, and this one has sets
     */
    public void useWith(String databaseId, boolean databaseIsEmpty) {
        Path file = root.resolve("database-id");
        try {
            String last =
                    Files.exists(file) ? Files.readString(file, ISO_8859_1).strip() : "";
            if (last.equals(databaseId)) {
                return;
            }
            if (last.matches("[0-9a-f]{32}") && !databaseIsEmpty) {
                throw new StartFailure("the data folder " + root + " was used with another database, and this one holds"
                        + " another cluster's sets; correct --jdbc-url, or give --data an empty folder");
            }
            Files.writeString(file, databaseId + "\n");
        } catch (IOException e) {
            throw new StartFailure("cannot write to the data folder " + root + ": " + describe(e), e);
        }
    }

    public Path defaultDatabase() {
        return root.resolve("dunlin.db");
    }

    /** Where a part of a snapshot waits for its reader. The next start deletes it. */
    public Path spoolFile(long snapshot, int part) {
        return spool.resolve(HexFormat.of().toHexDigits(snapshot) + "-" + part);
    }

    public DiskReserve disk() {
        return disk;
    }

    public void delete(Context context) {
        for (Namespace namespace : Namespace.values()) {
            delete(file(context, namespace));
        }
    }

    /** Deletes the files of every other context. */
    public void retain(Set<Context> contexts) {
        try (Stream<Path> files = Files.list(namespaces)) {
            files.filter(file -> isOrphan(file.getFileName().toString(), contexts))
                    .forEach(DataFolder::delete);
        } catch (IOException e) {
            throw new StartFailure("cannot read " + namespaces + ": " + describe(e), e);
        }
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            LOG.warn("Could not unlock {}", root, e);
        }
    }

    Path file(Context context, Namespace namespace) {
        return namespaces.resolve(HexFormat.of().toHexDigits(context.numberOf(namespace)));
    }

    public static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            LOG.warn("Could not delete {}: {}", file, describe(e));
        }
    }

    public static String describe(IOException failure) {
        return switch (failure) {
            case AccessDeniedException _ -> "permission denied";
            case java.nio.file.FileAlreadyExistsException _ -> "a file is in the way";
            case NoSuchFileException _ -> "no such file or folder";
            case FileSystemException e when e.getReason() != null -> e.getReason();
            default -> String.valueOf(failure.getMessage());
        };
    }

    private static boolean isOrphan(String name, Set<Context> contexts) {
        if (!name.matches("[0-7][0-9a-f]{15}")) {
            return false;
        }
        return Context.owning(HexFormat.fromHexDigitsToLong(name))
                .filter(contexts::contains)
                .isEmpty();
    }

    /** A missing or unreadable identity is replaced, which only costs the cached files. */
    private static String identify(Path file) throws IOException {
        Properties stored = new Properties();
        try (InputStream in = Files.newInputStream(file)) {
            stored.load(in);
        } catch (NoSuchFileException | IllegalArgumentException e) {
            stored.clear();
        }
        String format = stored.getProperty("format", "").strip();
        if (format.matches("[0-9]{1,9}") && Integer.parseInt(format) > FORMAT) {
            throw new StartFailure("the data folder " + file.getParent() + " has format " + format
                    + ", which is newer than this version of Dunlin knows");
        }
        String id = stored.getProperty("id", "");
        if (!id.matches("[0-9a-f-]{36}")) {
            id = UUID.randomUUID().toString();
            Files.writeString(file, "format=" + FORMAT + "\nid=" + id + "\n");
        }
        return id;
    }
}
