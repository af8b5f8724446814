package dunlin.actors.call;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.actors.FakeClock;
import dunlin.actors.Samples;
import dunlin.cluster.Timings;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RetryPolicyTest {
    private final FakeClock clock = new FakeClock();

    @Test
    void firstRetriesFollowAtOnceAndLaterOnesAfterAPause() {
        CompletableFuture<Retry> fourth = afterPromptRetries().again(Refusals::noOwner);

        assertThat(fourth).isNotDone();
        clock.advance(Duration.ofMillis(20));
        assertThat(fourth).isCompleted();
    }

    @Test
    void workIsRefusedOnceItHasFailedForTooLong() {
        Retry retry = afterPromptRetries();
        clock.advance(Timings.PATIENCE.plusMillis(1));

        assertThat(Samples.refusal(retry.again(Refusals::noOwner))).isEqualTo(Refusal.Kind.UNAVAILABLE);
        assertThat(retry.renewed().failed().isExhausted()).isFalse();
    }

    @Test
    void slowAttemptDoesNotUseUpThePromptRetries() {
        Retry retry = Retry.on(clock).failed();
        clock.advance(Timings.PATIENCE.multipliedBy(2));

        assertThat(retry.again(Refusals::noOwner)).isCompleted();
    }

    private Retry afterPromptRetries() {
        Retry retry = Retry.on(clock);
        for (int i = 0; i < 3; i++) {
            retry = retry.again(Refusals::noOwner).resultNow();
        }
        return retry;
    }
}
