package dunlin.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("alone")
class PlantedFaultTest {
    @Test
    void writeTakenOutOfTheDatabaseFailsTheRun() throws IOException {
        HarnessRun run = HarnessRun.of("--only=plant-lost-write", "--count=1", "--nodes=1", "--seed=1");
        assertThat(run.output())
                .containsPattern("VIOLATION: planted-1/r1-\\d is not linearizable: .* VGETATTR")
                .doesNotContainPattern("VIOLATION: (?!planted)")
                .contains("0 divergences, 0 stalls, 0 errors");
        assertThat(run.status()).isOne();
    }
}
