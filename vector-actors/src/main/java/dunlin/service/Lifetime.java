package dunlin.service;

import dunlin.diskann.Revision;

/** When a write wants an element or a set to expire. The set's owner turns it into a time, by its own clock. */
public record Lifetime(Kind kind, long millis) {
    /** Leaves it as it is. What is new does not expire. */
    public static final Lifetime KEEP = new Lifetime(Kind.KEEP, 0);

    public static final Lifetime FOREVER = new Lifetime(Kind.FOREVER, 0);

    /** The end of the year 9999, in milliseconds since the epoch. */
    public static final long LATEST = 253_402_300_799_999L;

    /** What {@code millis} means. */
    public enum Kind {
        KEEP,
        FOREVER,
        FROM_NOW,
        UNTIL
    }

    public static Lifetime fromNow(long millis) {
        return new Lifetime(Kind.FROM_NOW, millis);
    }

    public static Lifetime until(long epochMillis) {
        return new Lifetime(Kind.UNTIL, epochMillis);
    }

    /** Both times are as {@link Revision#expiresAt} has them. */
    public long expiresAt(long now, long before) {
        return switch (kind) {
            case KEEP -> before;
            case FOREVER -> Revision.NEVER;
            case FROM_NOW -> Math.min(LATEST, now + millis);
            case UNTIL -> Math.max(1, millis);
        };
    }
}
