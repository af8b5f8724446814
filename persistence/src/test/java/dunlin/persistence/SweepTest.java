package dunlin.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SweepTest {
    private static final long MILLI = 1_000_000;

    @ParameterizedTest
    @CsvSource({"1, 100", "30, 51", "5000, 26"})
    void costlySweepSkipsTicksButNeverRestsOverTwoSeconds(long workMillis, int runsInAHundredTicks) {
        var now = new AtomicLong();
        var cpu = new AtomicLong();
        var runs = new AtomicInteger();
        var sweep = new Sweep(
                () -> {
                    cpu.addAndGet(workMillis * MILLI);
                    runs.incrementAndGet();
                },
                now::get,
                cpu::get);

        for (int tick = 0; tick < 100; tick++) {
            now.addAndGet(500 * MILLI);
            sweep.run();
        }

        assertThat(runs).hasValue(runsInAHundredTicks);
    }
}
