package dunlin.storage;

import static dunlin.storage.StorageSuite.assertRefused;
import static dunlin.storage.StorageSuite.eventually;
import static dunlin.storage.StorageSuite.eventuallyAccepted;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.cluster.Applicant;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.Move;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Only a server can be away, so these run on PostgreSQL alone. */
class OutageTest {
    private final Tables tables = new Tables(PostgresServer.createDatabase());
    private final Ledger set = new Ledger("set", 8);

    @TempDir
    Path data;

    @Test
    void withTheDatabaseAwayWritesAreRefusedReadsGoOnAndTheNodeRecovers() throws IOException {
        Ledger fresh = new Ledger("fresh", 8);
        try (Relay relay = new Relay();
                LocalNode node = new LocalNode(data, relay.route(tables.url()), StorageSuite.AMPLE)) {
            set.put(node, 0, 20);

            relay.cut();
            assertRefused(Refusal.Kind.UNAVAILABLE, () -> set.put(node, 20, 21))
                    .hasMessageContaining("database is unavailable");
            assertThat(node.service.submit(set.key, new Write.Drop()))
                    .as("refused without a wait")
                    .isCompletedExceptionally();
            assertRefused(Refusal.Kind.UNAVAILABLE, () -> fresh.put(node, 0, 1));
            assertRefused(Refusal.Kind.UNAVAILABLE, () -> LocalNode.result(node.service.flush(0, 0)));
            set.check(node);

            relay.mend();
            for (Ledger each : List.of(set, fresh)) {
                eventuallyAccepted(() -> each.put(node, 30, 40));
                each.check(node);
            }
            assertThat(tables.count("journal")).isEqualTo(3);
        }
    }

    @Test
    void ownersOutliveTheirLeasesOnEachOthersWordButReplicasStopAnswering() throws IOException {
        try (Relay relay = new Relay();
                LocalNode owner = new LocalNode(data.resolve("owner"), relay.route(tables.url()), StorageSuite.AMPLE)) {
            set.put(owner, 0, 20);
            try (LocalNode other = new LocalNode(
                    data.resolve("other"),
                    relay.route(tables.url()),
                    StorageSuite.AMPLE,
                    new Applicant(null, List.of(owner.address()), "1"))) {
                Supplier<String> answering =
                        () -> LocalNode.result(other.service.readAnyCopy(set.key, new Read.Describe()))
                                .orElseThrow()
                                .node();
                eventually(() -> assertThat(answering.get()).isEqualTo(other.name()));
                set.check(other);

                relay.cut();
                // A replica's limit of lag is longer than a lease.
                eventually(() -> assertThat(answering.get()).isEqualTo(owner.name()));
                set.check(other);
                assertRefused(Refusal.Kind.UNAVAILABLE, () -> set.put(other, 20, 21));

                relay.mend();
                eventuallyAccepted(() -> set.put(other, 30, 40));
                eventually(() -> assertThat(answering.get()).isEqualTo(other.name()));
                set.check(owner);
            }
        }
    }

    @Test
    void migrationResumesWhenTheDatabaseIsBack() throws IOException {
        try (Relay relay = new Relay();
                LocalNode source =
                        new LocalNode(data.resolve("source"), relay.route(tables.url()), StorageSuite.AMPLE)) {
            Ledger moving = MigrationSuite.filled(source, "moving", 0);
            LocalNode.result(
                    source.migrations().configure(new Controls.Change(false, null, Controls.Settings.LEAST_RATE)));
            try (LocalNode target = new LocalNode(
                    data.resolve("target"),
                    relay.route(tables.url()),
                    StorageSuite.AMPLE,
                    new Applicant(null, List.of(source.address()), "1"))) {
                Move move = MigrationSuite.awaitCopying(target, MigrationSuite.move(target, moving, target));

                relay.cut();
                assertRefused(Refusal.Kind.UNAVAILABLE, () -> MigrationSuite.now(source, move));
                assertRefused(Refusal.Kind.UNAVAILABLE, () -> MigrationSuite.now(target, move));
                relay.mend();

                eventuallyAccepted(() -> MigrationSuite.throttle(source, MigrationSuite.FAST));
                MigrationSuite.awaitEnd(source, move, SagaState.DONE);
                moving.check(source);
                assertThat(source.describe(moving.key).node()).isEqualTo(target.name());
            }
        }
    }

    @Test
    void commitWhoseReplyIsLostIsReportedAsUnknownAndAppliesOnce() throws IOException {
        try (Relay relay = new Relay();
                LocalNode node = new LocalNode(data, relay.route(tables.url()), StorageSuite.AMPLE)) {
            set.put(node, 0, 20);

            relay.loseNextCommitReply();
            assertRefused(Refusal.Kind.OUTCOME_UNKNOWN, () -> node.run(set.key, set.putOf(Map.of("doubtful", 99))));

            eventually(() -> assertThat(tables.count("journal")).isEqualTo(2));
            set.seeds.put("doubtful", 99);
            eventually(() -> set.check(node));
            set.put(node, 20, 21);
            set.check(node);
            assertThat(tables.count("journal")).isEqualTo(3);
        }
    }
}
