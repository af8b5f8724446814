package dunlin.persistence;

/**
 * What the nodes of a cluster may store and send each other, oldest first. A build knows every format up to its
 * {@link #NEWEST}, and a cluster moves to a format only when all of its nodes know it.
 */
public enum ClusterFormat {
    V1(1, 4),
    V2(2, 5);

    public static final ClusterFormat NEWEST = V2;

    private final int number;
    private final int schemaVersion;

    ClusterFormat(int number, int schemaVersion) {
        this.number = number;
        this.schemaVersion = schemaVersion;
    }

    /** Throws a {@link StartFailure} for a format that is newer than this build. */
    public static ClusterFormat of(long number) {
        for (ClusterFormat format : values()) {
            if (format.number == number) {
                return format;
            }
        }
        throw new StartFailure("the cluster has format %d, and this build of Dunlin knows only formats up to %d"
                .formatted(number, NEWEST.number));
    }

    public int number() {
        return number;
    }

    /** Its last migration of the tables. Later ones wait, because a build refuses tables that are newer than it is. */
    public int schemaVersion() {
        return schemaVersion;
    }

    public boolean includes(ClusterFormat other) {
        return number >= other.number;
    }
}
