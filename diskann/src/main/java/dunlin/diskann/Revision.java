package dunlin.diskann;

/**
 * The part of an element that can change without moving it in the graph.
 *
 * @param version 1 for a new element, and one more with each change
 * @param createdAt milliseconds since the epoch
 * @param updatedAt milliseconds since the epoch
 * @param attributes as the user gave them; empty for none
 * @param expiresAt milliseconds since the epoch, or {@link #NEVER}
 */
public record Revision(long version, long createdAt, long updatedAt, Bytes attributes, long expiresAt) {
    public static final long NEVER = 0;

    public Revision(long version, long createdAt, long updatedAt, Bytes attributes) {
        this(version, createdAt, updatedAt, attributes, NEVER);
    }

    /** Whether the time at which an element or a set expires has come. */
    public static boolean isPast(long expiresAt, long now) {
        return expiresAt != NEVER && expiresAt <= now;
    }
}
