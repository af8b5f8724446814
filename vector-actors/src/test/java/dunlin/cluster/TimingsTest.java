package dunlin.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class TimingsTest {
    @Test
    void aHandOffFromADeadNodeIsGivenUpLongBeforeCommandsAre() {
        Duration handOff =
                new Timings(Duration.ofSeconds(8)).pekkoConfig().getDuration("pekko.cluster.sharding.handoff-timeout");

        assertThat(handOff).isEqualTo(Duration.ofSeconds(13)).isLessThan(Timings.PATIENCE.dividedBy(2));
    }
}
