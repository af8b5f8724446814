package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dunlin.faults.Host;
import dunlin.faults.S3Server;
import dunlin.node.NodeProcess;
import dunlin.persistence.bucket.ObjectStoreSettings;
import dunlin.persistence.store.SetStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.params.VAddParams;

/** Real processes on a real S3 server. The unit tests in {@code dunlin.persistence.objects} have the details. */
@Backends.Usually(Backend.POSTGRESQL)
class ObjectStoreTest extends StorageSuite {
    private static final String PREFIX = "some/prefix";

    @Test
    void existingDataMovesOverOutlastsAnOutageAndComesBackOnAnEmptyFolder() throws IOException {
        assumeTrue(System.getenv("CI") != null || S3Server.program().isPresent(), "SeaweedFS is not installed");
        Ledger set = new Ledger("set", 1024);
        try (LocalNode node = start()) {
            set.put(node, 0, 1100);
        }
        try (S3Server store = new S3Server(Host.LOOPBACK, folder.resolve("s3"), folder.resolve("s3.log"))) {
            Map<String, String> wrongKey = new HashMap<>(store.variables(PREFIX));
            wrongKey.put("AWS_SECRET_ACCESS_KEY", "another-made-up-secret");
            assertThatThrownBy(() -> SetStore.open(data, tables.url(), AMPLE, settings(wrongKey)))
                    .hasMessageContaining("403 SignatureDoesNotMatch");

            try (NodeProcess node = launch(data, store);
                    Jedis jedis = connect(node.respPort())) {
                eventually(() -> assertThat(tables.count("checkpoint_page")).isZero());
                store.close();
                overwrite(jedis, set, 600);
                eventually(() -> assertThat(node.metrics())
                        .containsEntry("dunlin_troubles{kind=\"unusable-object-store\"}", 1.0));
                assertThat(tables.count("journal")).isPositive();
                store.start();
                eventually(() -> assertThat(tables.count("journal")).isZero());
                eventually(() -> assertThat(store.objects(PREFIX)).hasSize((int) tables.count("page_pack")));
            }
            expelAll();
            try (NodeProcess node = launch(folder.resolve("empty"), store);
                    Jedis jedis = connect(node.respPort())) {
                set.seeds.forEach(
                        (name, seed) -> assertThat(jedis.vgetattr("set", name)).isEqualTo(Ledger.attributes(seed)));
                assertThat(node.log()).contains("pages from the object store").doesNotContain("healed");
            }
        }
    }

    private NodeProcess launch(Path dataFolder, S3Server store) {
        return NodeProcess.start(dataFolder, store.variables(PREFIX), "--jdbc-url", tables.url());
    }

    private static Optional<ObjectStoreSettings> settings(Map<String, String> variables) {
        return Optional.of(new ObjectStoreSettings(variables.get("DUNLIN_OBJECT_STORE"), Duration.ZERO, variables));
    }

    private static void overwrite(Jedis jedis, Ledger set, int count) {
        for (int number = 0; number < count; number++) {
            int seed = set.nextSeed();
            jedis.vaddFP32(
                    "set",
                    set.vector(seed).toLittleEndian(),
                    Ledger.name(number),
                    new VAddParams().setAttr(Ledger.attributes(seed)));
            set.seeds.put(Ledger.name(number), seed);
        }
    }
}
