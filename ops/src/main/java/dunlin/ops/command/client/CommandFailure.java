package dunlin.ops.command.client;

/** Ends a command with one line for its user. */
public final class CommandFailure extends RuntimeException {
    private final boolean passing;

    public CommandFailure(String message) {
        this(message, false);
    }

    CommandFailure(String message, boolean passing) {
        super(message, null, false, false);
        this.passing = passing;
    }

    /** Whether the same request may succeed in a moment. */
    public boolean isPassing() {
        return passing;
    }
}
