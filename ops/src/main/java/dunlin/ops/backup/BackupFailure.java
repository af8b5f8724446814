package dunlin.ops.backup;

import dunlin.persistence.context.DataFolder;
import java.io.IOException;
import java.nio.file.Path;

/** A backup's files cannot be written, read or trusted. The message is for the user. */
public final class BackupFailure extends RuntimeException {
    BackupFailure(String message) {
        super(message, null, false, false);
    }

    static BackupFailure cannot(String action, Path path, IOException cause) {
        return new BackupFailure("cannot " + action + " " + path + ": " + DataFolder.describe(cause));
    }

    static BackupFailure damaged(Path file, String how) {
        return new BackupFailure("the backup is damaged: " + file + " " + how);
    }
}
