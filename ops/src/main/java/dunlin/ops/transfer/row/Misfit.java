package dunlin.ops.transfer.row;

/** A bad value, found by code that does not know its line. The reader that catches it adds that. */
public final class Misfit extends RuntimeException {
    private final String reason;

    public Misfit(String reason) {
        super(reason, null, false, false);
        this.reason = reason;
    }

    public String reason() {
        return reason;
    }
}
