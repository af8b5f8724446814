package dunlin.client;

import org.jspecify.annotations.Nullable;

/** A request failed. Unless the kind is {@link Kind#OUTCOME_UNKNOWN}, that request has changed nothing. */
public final class DunlinException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Kind {
        /** The node will not do it, and the message says why. */
        REFUSED,
        /** There is no such set or element. */
        NOT_FOUND,
        /** No node could serve it, on any try. */
        UNAVAILABLE,
        /** A write was sent and not answered, so it may or may not be committed. */
        OUTCOME_UNKNOWN
    }

    private final Kind kind;
    private final String code;
    private final String field;
    private final long stored;

    DunlinException(Kind kind, String message, @Nullable Throwable cause) {
        this(kind, message, "", "", 0, cause);
    }

    DunlinException(Kind kind, String message, String code, String field, long stored, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
        this.code = code;
        this.field = field;
        this.stored = stored;
    }

    public Kind kind() {
        return kind;
    }

    /** That of the node's problem document, such as {@code settings-conflict}. Empty if no node answered. */
    public String code() {
        return code;
    }

    /** The part of the request that is at fault, or empty. */
    public String field() {
        return field;
    }

    /** The elements that the earlier batches of an upsert have stored. */
    public long stored() {
        return stored;
    }

    DunlinException after(long elements) {
        String note = " (in the batch after the first " + elements + " elements, which are stored)";
        return elements == 0 ? this : new DunlinException(kind, getMessage() + note, code, field, elements, this);
    }
}
