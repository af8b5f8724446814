package dunlin.migration.saga;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Holds all the transfers to one node to a rate. Any thread may call. */
public final class Throttle {
    private static final long SLICE = Duration.ofMillis(20).toNanos();

    /** The time that a transfer spends on its own work counts towards its wait, up to this much. */
    private static final double MOST_CREDIT_SECONDS = 0.1;

    private long bytesPerSecond = Long.MAX_VALUE;
    private double debt;
    private long paidAt = System.nanoTime();

    /** It applies at once, to a transfer that is waiting too. */
    public synchronized void setRate(long newBytesPerSecond) {
        owe(0);
        bytesPerSecond = newBytesPerSecond;
        owe(0);
    }

    /** Waits until bytes that were just taken in are paid for, or there is no point. */
    public void pay(long bytes, BooleanSupplier giveUp) {
        for (long left = owe(bytes); left > 0 && !giveUp.getAsBoolean(); left = owe(0)) {
            LockSupport.parkNanos(Math.min(SLICE, left));
        }
    }

    /** Gives the nanoseconds until nothing is owed. */
    private synchronized long owe(long bytes) {
        long now = System.nanoTime();
        debt = Math.max(debt - (now - paidAt) / 1e9 * bytesPerSecond, -MOST_CREDIT_SECONDS * bytesPerSecond) + bytes;
        paidAt = now;
        return (long) (debt * 1e9 / bytesPerSecond);
    }
}
