package dunlin.diskann.filter;

import static java.util.Objects.requireNonNull;

/** A JSON condition that is malformed or past a limit. */
public final class ConditionException extends RuntimeException {
    private final String path;
    private final boolean tooLarge;

    ConditionException(String path, String reason, boolean tooLarge) {
        super(reason, null, false, false);
        this.path = path;
        this.tooLarge = tooLarge;
    }

    /** From the top of the condition to the fault, as in {@code .and[1].gte}. It may hold a key that the user made up. */
    public String path() {
        return path;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }

    /** Whether the condition passed a limit, as opposed to breaking the rules. */
    public boolean isTooLarge() {
        return tooLarge;
    }
}
