package dunlin.storage;

import static dunlin.storage.StorageSuite.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.faults.Shell;
import dunlin.node.NodeProcess;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailoverTest {
    private static final String PUT_OUT = "has stopped beating and takes no connections";

    /** Beats come every 300 ms, so a lease is over after eight, long before Pekko would down a node. */
    private static final Map<String, String> TIMINGS = Map.of("DUNLIN_JAVA_OPTS", "-Ddunlin.failover-millis=12000");

    private static final int BEATS_PAST_A_LEASE = 10;

    @Test
    void ownerThatStandsStillPastItsLeaseKeepsItsPlaceAndOneThatIsKilledLosesItAtOnce(@TempDir Path folder) {
        String url = Backend.POSTGRESQL.createDatabase(folder);
        var tables = new Tables(url);
        try (var owner = NodeProcess.start(folder.resolve("a"), TIMINGS, "--node=a", "--jdbc-url", url);
                var direct = owner.jedis()) {
            direct.vadd("set", new float[] {1, 0}, "first");
            String seed = "--join=localhost:" + owner.clusterPort();
            try (var other = NodeProcess.start(folder.resolve("b"), TIMINGS, "--node=b", "--jdbc-url", url, seed);
                    var client = other.jedis()) {
                String beat = "SELECT beat FROM cluster_node WHERE name = 'b'";
                Shell.signal(owner.pid(), "STOP");
                long paused = tables.number(beat);
                eventually(() -> assertThat(tables.number(beat)).isGreaterThan(paused + BEATS_PAST_A_LEASE));
                Shell.signal(owner.pid(), "CONT");

                assertThat(direct.vcard("set")).isOne();
                assertThat(client.vadd("set", new float[] {0, 1}, "second")).isTrue();
                assertThat(tables.count("cluster_node WHERE NOT deposed")).isEqualTo(2);
                assertThat(other.log()).doesNotContain(PUT_OUT);

                owner.kill();
                assertThat(client.vadd("set", new float[] {1, 1}, "third")).isTrue();
                assertThat(client.vcard("set")).isEqualTo(3);
                assertThat(other.log()).contains(PUT_OUT);
            }
        }
    }
}
