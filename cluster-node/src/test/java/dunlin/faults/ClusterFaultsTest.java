package dunlin.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The short run. {@code ./dunlin faults} is the long one. */
@Tag("alone")
class ClusterFaultsTest {
    @Test
    void clusterSurvivesTheDeathPauseAndPartitionOfAnOwnerAndTheDeathOfASagaAndALockedJournal() throws IOException {
        HarnessRun run = HarnessRun.of(
                "--only=kill-owner,pause-owner,partition-owner,move-kill-saga,lock-journal", "--count=5", "--seed=1");
        assertThat(run.status()).as(run.output()).isZero();
        assertThat(run.output())
                .containsPattern("kill-owner +ok")
                .containsPattern("pause-owner +ok")
                .containsPattern("move-kill-saga +ok")
                .containsPattern("lock-journal +ok")
                .containsPattern("Checked \\d+ refills")
                .containsPattern("Checked \\d+ renewals");
        if (Isolation.obstacle().isEmpty()) {
            assertThat(run.output()).containsPattern("partition-owner +ok");
        }
    }
}
