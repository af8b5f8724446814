package dunlin.persistence;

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

    public static StorageException fenced() {
        return new StorageException(Kind.FENCED, "the set was deleted or changed elsewhere; try again");
    }

    public Kind kind() {
        return kind;
    }
}
