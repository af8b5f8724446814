package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import dunlin.persistence.FaultPoint;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetryTest {
    @Test
    void writeWhoseOwnerDiesRightAfterItsCommitIsAnsweredAsIfNothingHadHappened(@TempDir Path folder) {
        String url = Backend.SQLITE.createDatabase(folder);
        String options = "-Ddunlin.failover-millis=4000";
        Map<String, String> doomed = Map.of("DUNLIN_JAVA_OPTS", options + " -Ddunlin.crashAt=AFTER_COMMIT:2");
        try (var owner = NodeProcess.start(folder.resolve("owner"), doomed, "--jdbc-url", url);
                var direct = owner.jedis()) {
            assertThat(direct.vadd("set", new float[] {1, 0}, "a")).isTrue();
            try (var other = NodeProcess.start(
                            folder.resolve("other"),
                            Map.of("DUNLIN_JAVA_OPTS", options),
                            "--jdbc-url",
                            url,
                            "--join",
                            "localhost:" + owner.clusterPort());
                    var client = other.jedis()) {
                assertThat(client.vadd("set", new float[] {0, 1}, "b"))
                        .as("added, and not found there already")
                        .isTrue();

                assertThat(owner.awaitExit()).isEqualTo(FaultPoint.EXIT_STATUS);
                assertThat(new Tables(url).count("journal")).isEqualTo(2);
                assertThat(client.readonly()).isEqualTo("OK");
                assertThat(client.vcard("set")).isEqualTo(2);
                assertThat(client.readwrite()).isEqualTo("OK");
                StorageSuite.eventually(
                        () -> assertThat(new Tables(url).count("batch_receipt")).isZero());
            }
        }
    }
}
