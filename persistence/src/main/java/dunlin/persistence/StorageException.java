package dunlin.persistence;

import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A failure of the database or of stored data. The message is for the user. */
public final class StorageException extends RuntimeException {
    /** What happened. Nothing was written, except perhaps for {@link #OUTCOME_UNKNOWN}. */
    public enum Kind {
        UNAVAILABLE,
        DISK_FULL,
        OUTCOME_UNKNOWN,
        /** The set was deleted or written by someone else, so the copy that this was based on is out of date. */
        FENCED,
        DAMAGED,
        NEWER_FORMAT
    }

    private final Kind kind;

    public StorageException(Kind kind, String message) {
        this(kind, message, null);
    }

    public StorageException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    public static StorageException damaged(String what) {
        return new StorageException(Kind.DAMAGED, "the stored data of this set is damaged: " + what);
    }

    public static StorageException objectStoreAway(String reason, @Nullable Throwable cause) {
        return new StorageException(Kind.UNAVAILABLE, "the object store cannot be used: " + reason, cause);
    }

    public static StorageException fenced() {
        return new StorageException(Kind.FENCED, "the set was deleted or changed elsewhere; try again");
    }

    /** Whether a failure, or the one behind a failed future, is of this class and kind. */
    public static boolean is(@Nullable Throwable failure, Kind kind) {
        return failure instanceof CompletionException
                ? is(failure.getCause(), kind)
                : failure instanceof StorageException known && known.kind == kind;
    }

    public Kind kind() {
        return kind;
    }
}
