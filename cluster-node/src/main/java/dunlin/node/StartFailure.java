package dunlin.node;

/** Why a node cannot start. The message is the one line that its user sees. */
final class StartFailure extends RuntimeException {
    StartFailure(String message) {
        super(message);
    }

    StartFailure(String message, Throwable cause) {
        super(message, cause);
    }
}
