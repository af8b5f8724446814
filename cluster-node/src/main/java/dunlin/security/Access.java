package dunlin.security;

/** What a client may do, or what a command needs. Each includes those before it. */
public enum Access {
    NONE,
    READ,
    WRITE,
    /** Also manages the keys and the cluster. */
    ADMIN;

    public boolean covers(Access needed) {
        return compareTo(needed) >= 0;
    }
}
