package dunlin.faults;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Polls conditions on the calling thread. */
final class Wait {
    /** Long enough for several starts in a row on a busy machine. Only a run that fails ever waits so long. */
    private static final Duration PATIENCE = Duration.ofSeconds(120);

    private static final Duration POLL = Duration.ofMillis(80);

    /** Says why an attempt should be made again. */
    static final class NotYet extends RuntimeException {
        final Finding.Kind ifItLasts;

        NotYet(String reason) {
            this(Finding.Kind.STALL, reason);
        }

        NotYet(Finding.Kind ifItLasts, String reason) {
            super(reason, null, false, false);
            this.ifItLasts = ifItLasts;
        }
    }

    private Wait() {}

    /** Repeats an attempt for as long as it throws {@link NotYet}. */
    static <T> T forResult(String goal, Supplier<T> attempt) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            try {
                return attempt.get();
            } catch (NotYet e) {
                if (System.nanoTime() > deadline) {
                    throw new Finding.Fatal(
                            e.ifItLasts,
                            "waited %d s for %s: %s".formatted(PATIENCE.toSeconds(), goal, e.getMessage()));
                }
                pause(POLL);
            }
        }
    }

    static void forSuccess(String goal, Runnable attempt) {
        forResult(goal, () -> {
            attempt.run();
            return true;
        });
    }

    static void until(String goal, BooleanSupplier condition) {
        forSuccess(goal, () -> require(condition.getAsBoolean(), "it did not happen"));
    }

    /** Mostly without a pause, for what lasts milliseconds. */
    static void closely(String goal, BooleanSupplier condition) {
        until(goal, () -> IntStream.range(0, 50).anyMatch(_ -> condition.getAsBoolean()));
    }

    /** For a condition that need not come true. */
    static void atMost(Duration limit, BooleanSupplier condition) {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!condition.getAsBoolean() && System.nanoTime() < deadline) {
            pause(POLL);
        }
    }

    static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new NotYet(otherwise);
        }
    }

    static void pause(Duration time) {
        long deadline = System.nanoTime() + time.toNanos();
        for (long left = time.toNanos(); left > 0; left = deadline - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }
}
