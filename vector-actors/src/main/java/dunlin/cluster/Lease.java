package dunlin.cluster;

import java.time.Duration;

/**
 * Until when no other node can have taken this one's slots. Commits need none, since the database fences them. An
 * answer from memory does. Any thread may call.
 */
public final class Lease {
    private final Duration length;
    private volatile long until = System.nanoTime();
    private volatile boolean ended;

    Lease(Duration length) {
        this.length = length;
    }

    public boolean isValid() {
        return System.nanoTime() - until < 0 && !ended;
    }

    /** @param asked when this node began to ask for it, which is before anyone else started counting */
    synchronized void renew(long asked) {

        if (asked + length.toNanos() - until > 0) {
            until = asked + length.toNanos();
        }
    }

    void end() {
        ended = true;
    }
}
