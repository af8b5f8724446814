package dunlin.actors.call;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dunlin.cluster.Timings;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The one policy for work that came back undone, and how far one piece of work has got under it. The first retries follow
 * at once, the others after a pause, and the work is refused once it has kept failing for {@link Timings#PATIENCE}.
 *
 * @param since the time of the first failure
 */
public record Retry(Clock clock, int failures, long since) {
    /** A set that is replaced sends an operation back twice: from an old partition, and from the new head. */
    private static final int PROMPT = 3;

    /** Keeps a node that has just refused a slot from being asked in a tight loop. */
    private static final Duration PAUSE = Duration.ofMillis(20);

    /** For work that has not failed yet. All work can share it. */
    public static Retry on(Clock clock) {
        return new Retry(clock, 0, 0);
    }

    /** Counts a failure. Completes when the next attempt is due, or fails with the refusal if there is to be none. */
    public CompletableFuture<Retry> again(Supplier<Refusal> tooLate) {
        Retry next = failed();
        return next.isExhausted() ? failedFuture(tooLate.get()) : next.pause().thenApply(_ -> next);
    }

    public Retry failed() {
        return new Retry(clock, failures + 1, failures == 0 ? clock.nanos() : since);
    }

    /** Starts the patience again, for a wait that is no sign of trouble. */
    public Retry renewed() {
        return new Retry(clock, failures, clock.nanos());
    }

    /** Whether the failures so far are no more than an ordinary change of owner or of partitions causes. */
    public boolean isPrompt() {
        return failures <= PROMPT;
    }

    public boolean isExhausted() {
        return !isPrompt() && clock.nanos() - since > Timings.PATIENCE.toNanos();
    }

    public CompletableFuture<?> pause() {
        return isPrompt() ? CompletableFuture.allOf() : clock.after(PAUSE);
    }
}
