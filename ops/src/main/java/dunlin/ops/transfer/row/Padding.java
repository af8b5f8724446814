package dunlin.ops.transfer.row;

/** How much white space a reader dropped around a value. Two ids that differ only in this must not become one. */
public record Padding(int before, int after) {
    public static final Padding NONE = new Padding(0, 0);

    /** The bits that {@link #code} takes. */
    public static final int BITS = 16;

    public static Padding of(String text) {
        int before = text.length() - text.stripLeading().length();
        return new Padding(before, text.length() - before - text.strip().length());
    }

    public int code() {
        return Math.min(before, 255) << 8 | Math.min(after, 255);
    }
}
