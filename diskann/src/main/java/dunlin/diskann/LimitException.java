package dunlin.diskann;

/** A read or a write was past one of the engine's fixed limits. The message is for the user. */
public final class LimitException extends RuntimeException {
    private final String field;

    public LimitException(String field, String reason) {
        super(reason, null, false, false);
        this.field = field;
    }

    /** The part of the request that is at fault, as the HTTP API names it. */
    public String field() {
        return field;
    }
}
