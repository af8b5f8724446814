package dunlin.ops.transfer;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Ends an import or an export, with a message for its user. */
public final class TransferFailure extends RuntimeException {
    TransferFailure(String message) {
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
