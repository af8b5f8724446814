package dunlin.resp.protocol;

import java.util.concurrent.atomic.AtomicLong;

/** Limits the replies that clients have not read yet, for each client and for all together. Any thread may call. */
public final class OutputBudget {
    /** What any connection may leave unread, whatever the others do. */
    private static final long ALLOWANCE_BYTES = 2 << 20;

    /** How many clients may be at the limit at once. */
    private static final int FULL_OUTPUTS = 4;

    private final long maxUnsentBytes;
    private final AtomicLong unsentBytes = new AtomicLong();

    /** @param maxUnsentBytes the limit for one client */
    public OutputBudget(long maxUnsentBytes) {
        this.maxUnsentBytes = maxUnsentBytes;
    }

    void countUnsent(int change) {
        unsentBytes.addAndGet(change);
    }

    /** Whether a client may stay with this many bytes of replies that it has not read. */
    boolean toleratesUnsent(long bytes) {
        return bytes <= maxUnsentBytes
                && (bytes <= ALLOWANCE_BYTES || unsentBytes.get() / FULL_OUTPUTS <= maxUnsentBytes);
    }
}
