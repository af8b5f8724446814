package dunlin.ops.transfer;

/** A bad value, found by code that does not know its line. The reader that catches it adds that. */
final class Misfit extends RuntimeException {
    private final String reason;

    Misfit(String reason) {
        super(reason, null, false, false);
        this.reason = reason;
    }

    String reason() {
        return reason;
    }
}
