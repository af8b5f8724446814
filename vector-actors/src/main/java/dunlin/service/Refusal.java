package dunlin.service;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Why an operation did not succeed. Nothing changed, unless the kind is {@link Kind#OUTCOME_UNKNOWN}. The message is
 * for the user, holds none of the user's bytes, and is worded as Redis words it where Redis has the same error.
 */
public final class Refusal extends RuntimeException {

    /** What the user can do about it. */
    public enum Kind {
        /** The request is wrong in itself, or its vector does not fit the set. */
        INVALID,
        /** The request is past one of the {@link Limits}. */
        TOO_LARGE,
        /** The request contradicts the settings of the set. */
        CONFLICT,
        /** An {@code ifVersion} does not hold. */
        VERSION_CONFLICT,
        /** The request does not fit what the cluster is doing. */
        STATE_CONFLICT,
        /** What the request names does not exist, such as the element to search by. */
        NOT_FOUND,
        /** The node is at its memory budget. */
        OUT_OF_MEMORY,
        /** A disk is full. */
        DISK_FULL,
        /** The node cannot do it now; it is safe to try again. */
        UNAVAILABLE,
        /** The write may or may not have been committed. */
        OUTCOME_UNKNOWN,
        /** The set's stored data cannot be read. */
        DAMAGED,
        /** A fault in the node, which it has logged. */
        INTERNAL,
        /** The client's key does not allow it. */
        FORBIDDEN
    }

    private static final Logger LOG = LoggerFactory.getLogger(Refusal.class);

    private final Kind kind;
    private final @Nullable String field;
    private final int position;

    public Refusal(Kind kind, @Nullable String field, String message) {
        this(kind, field, -1, message);
    }

    private Refusal(Kind kind, @Nullable String field, int position, String message) {
        super(message, null, false, false);
        this.kind = kind;
        this.field = field;
        this.position = position;
    }

    /** The refusal behind a failed future. Anything else is logged, and becomes {@link Kind#INTERNAL}. */
    public static Refusal of(Throwable failure) {
        Throwable cause = failure;
        while (cause instanceof CompletionException && cause.getCause() != null) {
            cause = cause.getCause();
        }
        if (cause instanceof Refusal refusal) {
            return refusal;
        }
        LOG.error("An operation failed unexpectedly", cause);
        return new Refusal(Kind.INTERNAL, null, "internal error; the node's log has the cause");
    }

    /** The same refusal, laid at one element of a {@link Write.Put} or one name of a {@link Write.Remove}. */
    public Refusal at(int elementPosition) {
        return new Refusal(kind, field, elementPosition, reason());
    }

    public Kind kind() {
        return kind;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }

    /** The field at fault, as the HTTP API names it: {@code set}, {@code id}, {@code vector}, {@code m}, ... */
    public Optional<String> field() {
        return Optional.ofNullable(field);
    }

    /** Which of an operation's elements is at fault. */
    public OptionalInt position() {
        return position < 0 ? OptionalInt.empty() : OptionalInt.of(position);
    }
}
