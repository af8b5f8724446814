package dunlin.ops.transfer.row;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Ends an import or an export, with a message for its user. */
public final class TransferFailure extends RuntimeException {
    public TransferFailure(String message) {
        super(message, null, false, false);
    }

    /** What the operating system said, without the name of an exception. */
    public static String reason(IOException e) {
        return switch (e) {
            case NoSuchFileException _ -> "no such file or folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException other when other.getReason() != null -> other.getReason();
            default -> requireNonNullElse(e.getMessage(), e.toString());
        };
    }
}
