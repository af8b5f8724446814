package dunlin.diskann.filter;

/** A filter that is malformed or past a limit. The message is one line of ASCII that quotes nothing of the filter. */
public final class FilterException extends RuntimeException {
    private final int position;
    private final boolean tooLarge;

    private FilterException(int position, String reason, boolean tooLarge) {
        super("syntax error in FILTER expression at position " + position + ": " + reason, null, false, false);
        this.position = position;
        this.tooLarge = tooLarge;
    }

    static FilterException malformed(int position, String reason) {
        return new FilterException(position, reason, false);
    }

    static FilterException tooLarge(int position, String reason) {
        return new FilterException(position, reason, true);
    }

    /** The number of bytes before the fault. */
    public int position() {
        return position;
    }

    /** Whether the filter passed a limit, as opposed to breaking the grammar. */
    public boolean isTooLarge() {
        return tooLarge;
    }
}
