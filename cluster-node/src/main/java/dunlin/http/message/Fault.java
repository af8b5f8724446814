package dunlin.http.message;

import dunlin.service.Refusal;
import java.util.Locale;

/** The kinds of error that a client can tell apart, each with its status. */
public enum Fault {
    INVALID(400),
    OVER_LIMIT(400),
    UNSUPPORTED(400),
    UNAUTHORIZED(401),
    FORBIDDEN(403),
    CROSS_ORIGIN(403),
    NOT_FOUND(404),
    NO_SUCH_ROUTE(404),
    METHOD_NOT_ALLOWED(405),
    BODY_TIMEOUT(408),
    SETTINGS_CONFLICT(409),
    VERSION_CONFLICT(409),
    STATE_CONFLICT(409),
    BODY_TOO_LARGE(413),
    UNSUPPORTED_ENCODING(415),
    /** Not HTTP that the server can read. Pekko's parser may choose a more exact status. */
    MALFORMED_REQUEST(400),
    DAMAGED(500),
    INTERNAL(500),
    UNAVAILABLE(503),
    TOO_MANY_CONNECTIONS(503),
    OUTCOME_UNKNOWN(504),
    OUT_OF_MEMORY(507),
    DISK_FULL(507);

    private final int status;

    Fault(int status) {
        this.status = status;
    }

    static Fault of(Refusal.Kind kind) {
        return switch (kind) {
            case INVALID -> INVALID;
            case TOO_LARGE -> OVER_LIMIT;
            case CONFLICT -> SETTINGS_CONFLICT;
            case VERSION_CONFLICT -> VERSION_CONFLICT;
            case STATE_CONFLICT -> STATE_CONFLICT;
            case NOT_FOUND -> NOT_FOUND;
            case OUT_OF_MEMORY -> OUT_OF_MEMORY;
            case DISK_FULL -> DISK_FULL;
            case UNAVAILABLE -> UNAVAILABLE;
            case OUTCOME_UNKNOWN -> OUTCOME_UNKNOWN;
            case DAMAGED -> DAMAGED;
            case INTERNAL -> INTERNAL;
            case FORBIDDEN -> FORBIDDEN;
        };
    }

    int status() {
        return status;
    }

    /** The {@code code} of a problem document. Clients depend on it, so a constant is never renamed. */
    public String code() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
