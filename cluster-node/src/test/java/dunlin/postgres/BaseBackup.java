package dunlin.postgres;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.regex.Pattern;

/** Copies the folder of a running server, since the embedded PostgreSQL has no pg_basebackup. */
final class BaseBackup {
    /** A standby gets the log from its primary, and makes the rest itself. */
    private static final Pattern LEFT_OUT =
            Pattern.compile("[0-9A-F]{24}(\\..*)?|postmaster\\..*|mmap\\..*|backup_label.*|epg-lock");

    private BaseBackup() {}

    static void take(Connection server, Path data, Path copy) throws IOException, SQLException {
        Server.run(server, "SELECT pg_start_backup('standby', true, false)");
        copy(data, copy);
        Files.writeString(
                copy.resolve("backup_label"),
                Server.run(server, "SELECT labelfile FROM pg_stop_backup(false, false)")
                        .getFirst());
    }

    private static void copy(Path from, Path to) throws IOException {
        try {
            Files.copy(from, to, StandardCopyOption.COPY_ATTRIBUTES);
            if (Files.isDirectory(to)) {
                try (DirectoryStream<Path> entries = Files.newDirectoryStream(from)) {
                    for (Path entry : entries) {
                        if (!LEFT_OUT.matcher(entry.getFileName().toString()).matches()) {
                            copy(entry, to.resolve(entry.getFileName()));
                        }
                    }
                }
            }
        } catch (NoSuchFileException _) {
            // The server has deleted it meanwhile, and its log says so.
        }
    }
}
