package dunlin.resp.protocol;

/** Input after which the start of the next request cannot be found, so that the connection has to end. */
public final class BrokenFrame extends RuntimeException {
    private final boolean http;

    BrokenFrame(String problem) {
        this(problem, false);
    }

    private BrokenFrame(String problem, boolean http) {
        super(problem, null, false, false);
        this.http = http;
    }

    static BrokenFrame http() {
        return new BrokenFrame("the client speaks HTTP", true);
    }

    public boolean isHttp() {
        return http;
    }

    public Reply reply() {
        return Reply.error("ERR Protocol error: " + getMessage());
    }
}
