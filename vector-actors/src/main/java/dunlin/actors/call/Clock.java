package dunlin.actors.call;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The time that passes on this node, which a test can replace. It has nothing to do with the date. */
public interface Clock {
    Clock SYSTEM = new Clock() {
        @Override
        public long nanos() {
            return System.nanoTime();
        }

        @Override
        public CompletableFuture<?> after(Duration delay) {
            return new CompletableFuture<>().completeOnTimeout(true, delay.toNanos(), TimeUnit.NANOSECONDS);
        }
    };

    long nanos();

    /** It completes on a thread that all timers share, so what depends on it must be brief. */
    CompletableFuture<?> after(Duration delay);
}
