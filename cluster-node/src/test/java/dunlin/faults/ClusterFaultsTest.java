package dunlin.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

/** The short run. {@code ./dunlin faults} is the long one. */
class ClusterFaultsTest {
    @Test
    void clusterSurvivesTheDeathPauseAndPartitionOfAnOwner() throws IOException {
        HarnessRun run = HarnessRun.of("--only=kill-owner,pause-owner,partition-owner", "--count=3", "--seed=1");
        assertThat(run.status()).as(run.output()).isZero();
        assertThat(run.output()).containsPattern("kill-owner +ok").containsPattern("pause-owner +ok");
        if (Isolation.obstacle().isEmpty()) {
            assertThat(run.output()).containsPattern("partition-owner +ok");
        }
    }
}
