package dunlin.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimingsTest {
    @Test
    void crashedNodeCanBeReplacedInHalfOfTheThreeSecondsThatClientsArePromised() {
        assertThat(new Timings(Duration.ofSeconds(8)).leaseOver()).isEqualTo(Duration.ofMillis(1500));
    }

    @ParameterizedTest
    @ValueSource(longs = {1000, 2400, 3000, 8000, 9000, 60_000})
    void everyWaitOutlastsALeaseOnASlowClockAndNoLeaseIsLongerThanFormatOneAllows(long millis) {
        Timings timings = new Timings(Duration.ofMillis(millis));
        Duration onSlowClock = timings.lease().multipliedBy(5).dividedBy(4);

        assertThat(timings.leaseOver()).isBetween(onSlowClock, timings.takeover());
        assertThat(timings.lease()).isBetween(timings.beat().multipliedBy(4), Duration.ofMillis(millis / 2));
    }

    @Test
    void aHandOffFromADeadNodeIsGivenUpLongBeforeCommandsAre() {
        Duration handOff =
                new Timings(Duration.ofSeconds(8)).pekkoConfig().getDuration("pekko.cluster.sharding.handoff-timeout");

        assertThat(handOff).isEqualTo(Duration.ofSeconds(13)).isLessThan(Timings.PATIENCE.dividedBy(2));
    }
}
