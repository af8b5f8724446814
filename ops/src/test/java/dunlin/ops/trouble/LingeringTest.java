package dunlin.ops.trouble;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class LingeringTest {
    @Test
    void thingCountsOnceItHasStayedAndSurvivesOneMissedSampleButNotTwo() {
        Lingering<String> things = new Lingering<>(Duration.ofNanos(20), Duration.ofNanos(15));

        assertThat(things.observe(List.of("stays", "passes"), 0)).isEmpty();
        assertThat(things.observe(List.of("passes"), 10)).isEmpty();
        assertThat(things.observe(List.of("stays"), 20)).containsExactly("stays");
        assertThat(things.observe(List.of(), 30)).containsExactly("stays");
        assertThat(things.observe(List.of("passes"), 40)).isEmpty();
        assertThat(things.observe(List.of("stays"), 50)).isEmpty();
    }
}
