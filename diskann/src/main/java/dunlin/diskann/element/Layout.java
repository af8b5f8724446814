package dunlin.diskann.element;

/** Where the fields of an ordinal and of a revision lie. Part of the stored format. */
final class Layout {
    static final int ORDINAL_BYTES = 32;
    static final int NAME = 0;
    static final int REVISION = 8;
    static final int CHANGED = 16;
    static final int HASH = 24;
    static final int STATE = 28;

    /** Flags of an ordinal's state. A free ordinal has none. */
    static final int LIVE = 1;

    static final int DEAD = 2;
    static final int HAS_ATTRIBUTES = 4;
    static final int HAS_HISTORY = 8;
    static final int EXPIRES = 16;

    /** A revision is a blob, so it starts with its length. */
    static final int STAMP = 8;

    static final int PREVIOUS = 16;
    static final int VERSION = 24;
    static final int CREATED_AT = 32;
    static final int UPDATED_AT = 40;
    static final int ATTRIBUTES = 48;

    /** Set in the version of a revision that has the time of its expiry before its attributes. */
    static final long WITH_EXPIRY = Long.MIN_VALUE;

    /** The length of a revision's blob, less its attributes. */
    static final int REVISION_LENGTH = ATTRIBUTES - Integer.BYTES;

    private Layout() {}

    static long field(int ordinal, int offset) {
        return (long) ordinal * ORDINAL_BYTES + offset;
    }
}
