package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.cluster.Applicant;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.NodeInfo;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.List;
import java.util.OptionalInt;

/** For tests that move slots. Rebalancing is off until a test turns it on. */
@Backends.Usually(Backend.POSTGRESQL)
abstract class MigrationSuite extends StorageSuite {
    static final long FAST = 1L << 30;

    LocalNode startFirst() {
        LocalNode node = start();
        result(node.migrations().configure(new Controls.Change(false, null, null)));
        return node;
    }

    LocalNode joinOther(LocalNode member, long budget, String version) {
        LocalNode node = join(tables.url(), budget, new Applicant(null, List.of(member.address()), version));
        node.migrations();
        eventually(() -> assertThat(member.service.nodes())
                .anyMatch(info -> info.name().equals(node.name()) && info.state() == NodeInfo.State.UP));
        return node;
    }

    static void throttle(LocalNode node, long bytesPerSecond) {
        result(node.migrations().configure(new Controls.Change(null, null, bytesPerSecond)));
    }

    /** A set that is large enough for a checkpoint. */
    static Ledger filled(LocalNode node, String name, int replicas) {
        Ledger set = new Ledger(name, 1024);
        set.put(node, 0, 300);
        node.run(set.key, new Write.Create(1024, SetOptions.NONE, OptionalInt.of(replicas)));
        return set;
    }

    static Move move(LocalNode through, Ledger set, LocalNode to) {
        return result(through.migrations().move(set.key, OptionalInt.empty(), to.name()))
                .getFirst();
    }

    static Move now(LocalNode through, Move move) {
        return result(through.migrations().find(move.id()));
    }

    static Move awaitCopying(LocalNode through, Move move) {
        eventually(() -> assertThat(now(through, move).progress().copiedBytes()).isPositive());
        return now(through, move);
    }

    static Move awaitEnd(LocalNode through, Move move, SagaState expected) {
        eventually(() ->
                assertThat(now(through, move)).matches(found -> found.state().isFinal()));
        Move ended = now(through, move);
        assertThat(ended.state()).as(ended.reason()).isEqualTo(expected);
        return ended;
    }

    void assertHoldsNothing(LocalNode node) {
        eventually(() -> {
            assertThat(namespaceFiles(node.data)).isEmpty();
            assertThat(node.service.memory().used()).isZero();
            assertThat(tables.count("set_context c JOIN cluster_node n ON n.folder = c.folder WHERE n.name = '"
                            + node.name() + "'"))
                    .isZero();
        });
    }
}
