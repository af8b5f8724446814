package dunlin.diskann.memory;

/** Storage could not grow. Nothing was lost, and it may work later. */
public final class NoRoomException extends RuntimeException {
    /** What ran out. */
    public enum Kind {
        MEMORY,
        DISK
    }

    private final Kind kind;

    public NoRoomException(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
