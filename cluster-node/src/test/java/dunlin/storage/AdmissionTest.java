package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.persistence.StartFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class AdmissionTest extends StorageSuite {
    @Test
    void nodeThatDoesNotBelongIsTurnedAwayAndTheClusterIsUnharmed() throws IOException {
        LocalNode node = start();
        Ledger set = new Ledger("set", 4);
        set.put(node, 0, 5);
        Tables other = new Tables(backend.createDatabase(Files.createDirectory(folder.resolve("other"))));

        assertTurnedAway(
                this::startElsewhere, "another cluster is using this database: node node-1 at " + node.address());
        assertTurnedAway(() -> join(node, tables.url(), AMPLE, "node-1"), "the name node-1 is taken");
        assertTurnedAway(() -> join(node, other.url(), AMPLE, null), "uses another database");
        // A restored dump has the same id, and the same rows but for their beats.
        other.execute("UPDATE cluster_identity SET id = ?", tables.text("SELECT id FROM cluster_identity"));
        other.execute(
                "INSERT INTO node_format (name, node, format) VALUES ('node-1', ?, ?)",
                tables.number("SELECT node FROM node_format"),
                tables.number("SELECT format FROM node_format"));
        other.execute(
                "INSERT INTO cluster_node (id, member, name, address, seeds, folder, folder_lock, version)"
                        + " VALUES (?, 0, 'node-1', ?, '', '', '', '1')",
                tables.number("SELECT id FROM cluster_node"),
                node.address());
        assertTurnedAway(() -> join(node, other.url(), AMPLE, null), "uses another database");

        assertThat(node.service.nodes()).hasSize(1);
        assertThat(tables.count("cluster_node")).isOne();
        set.put(node, 5, 6);
        set.check(node);
    }

    @Test
    void folderOfOneClusterDoesNotOpenTheDatabaseOfAnother() throws IOException {
        Path second = Files.createDirectory(folder.resolve("second"));
        start(second, backend.createDatabase(second), AMPLE).close();
        try (LocalNode node = start()) {
            new Ledger("set", 4).put(node, 0, 5);
        }
        assertTurnedAway(() -> start(second, tables.url(), AMPLE), "was used with another database");
    }

    private static void assertTurnedAway(ThrowingCallable start, String reason) {
        assertThatThrownBy(start).isInstanceOf(StartFailure.class).hasMessageContaining(reason);
    }
}
