package dunlin.storage;

import static dunlin.persistence.ClusterFormat.NEWEST;
import static dunlin.persistence.ClusterFormat.V1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.cluster.FormatGate;
import dunlin.cluster.FormatUpgrade;
import dunlin.cluster.View;
import dunlin.persistence.StartFailure;
import dunlin.persistence.database.Database;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Roster;
import dunlin.service.FormatInfo;
import dunlin.service.NodeInfo;
import dunlin.service.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Here an older node is only its row. {@code ./dunlin release-check} runs real ones. */
class ClusterFormatTest extends StorageSuite {
    private static final long SELF = 1;
    private static final String NEWER_TABLES = "dunlin_schema WHERE version = '5'";

    private final FormatGate gate = new FormatGate();
    private NodeInfo.State state = NodeInfo.State.UP;
    private Database database;
    private ClusterTables cluster;
    private FormatUpgrade upgrade;

    @BeforeEach
    void openTablesOfFormatOne() {
        Flyway.configure()
                .dataSource(tables.url(), null, null)
                .table("dunlin_schema")
                .locations("classpath:dunlin/schema/" + backend.name().toLowerCase(Locale.ROOT))
                .target("4")
                .load()
                .migrate();
        database = Database.open(tables.url());
        cluster = new ClusterTables(database, Runnable::run);
        upgrade = new FormatUpgrade(cluster.formats(), gate, this::view);
    }

    @AfterEach
    void closeDatabase() {
        database.close();
    }

    @Test
    void olderNodeHoldsTheFormatUntilItsUpgradeIsUp() {
        found();
        enterOlder(2, "b");
        steps(FormatUpgrade.STEPS_FOR_ABSENT_NODES + 1);
        assertThat(gate.info()).isEqualTo(new FormatInfo(1, NEWEST.number(), List.of("b")));
        assertThat(cluster.formats().raise(NEWEST)).isFalse();
        assertThat(cluster.roster().join(identity(3, "b"), SELF)).isFalse();
        assertRefused(Refusal.Kind.STATE_CONFLICT, () -> gate.require(NEWEST, "renaming a set"))
                .hasMessage("renaming a set needs cluster format 2, and the cluster keeps format 1"
                        + " until every node is upgraded; it waits for b");

        cluster.roster().leave(2);
        assertThat(cluster.roster().join(identity(3, "b"), SELF)).isTrue();
        state = NodeInfo.State.JOINING;
        upgrade.step();
        assertThat(gate.allows(NEWEST)).isFalse();
        assertThat(tables.count(NEWER_TABLES)).isZero();

        state = NodeInfo.State.UP;
        upgrade.step();
        gate.require(NEWEST, "renaming a set");
        assertThat(tables.count(NEWER_TABLES)).isOne();
        assertThatThrownBy(() -> enterOlder(4, "c")).rootCause().hasMessageContaining("the cluster has a newer format");
    }

    @Test
    void olderNodeThatIsAwayMayReturnForAWhile() {
        found();
        for (long life = 2; life <= 3; life++) {
            enterOlder(life, "b");
            upgrade.step();
            cluster.roster().leave(life);
            steps(FormatUpgrade.STEPS_FOR_ABSENT_NODES);
            assertThat(gate.info().waitingFor()).containsExactly("b");
        }
        upgrade.step();
        assertThat(gate.allows(NEWEST)).isTrue();
    }

    @Test
    void nodeThatWasRolledBackCountsAsOlderAgain() {
        found();
        assertThat(cluster.roster().join(identity(2, "b"), SELF)).isTrue();
        cluster.roster().leave(2);
        enterOlder(3, "b");
        upgrade.step();
        assertThat(gate.info()).isEqualTo(new FormatInfo(1, NEWEST.number(), List.of("b")));
    }

    @Test
    void firstNodeOfAStoppedClusterWaitsForItsSeeds() {
        found("a:1", "b:1", "pods default/app=dunlin");
        upgrade.step();
        assertThat(gate.info().waitingFor()).containsExactly("b:1");
        assertThat(cluster.roster().join(identity(2, "b"), SELF)).isTrue();
        upgrade.step();
        assertThat(gate.allows(NEWEST)).isTrue();
    }

    @Test
    void olderNodeThatEntersDuringARaiseEitherStopsItOrIsRefused() {
        found();
        for (int round = 0; round < 20; round++) {
            var entered = CompletableFuture.runAsync(() -> enterOlder(2, "b"), Thread::startVirtualThread)
                    .handle((_, refusal) -> refusal == null);
            assertThat(cluster.formats().raise(NEWEST)).isNotEqualTo(entered.join());
            cluster.roster().leave(2);
            tables.execute("UPDATE cluster_format SET version = ?", V1.number());
        }
    }

    @Test
    void tablesAreMigratedWhileOtherNodesCommit() {
        found();
        try (var other = Executors.newSingleThreadScheduledExecutor()) {
            Runnable beat = () -> cluster.roster().beat(SELF, new Roster.Load(0, 0, 0, 0), 0);
            var _ = other.scheduleWithFixedDelay(beat, 0, 1, TimeUnit.MILLISECONDS);
            upgrade.step();
        }
        assertThat(tables.count(NEWER_TABLES)).isOne();
    }

    @Test
    void raiseThatACrashCutShortIsFinishedByTheNextStart() {
        assertThat(cluster.formats().raise(NEWEST)).isTrue();
        assertThat(tables.count(NEWER_TABLES)).isZero();
        Database.open(tables.url()).close();
        assertThat(tables.count(NEWER_TABLES)).isOne();
    }

    @Test
    void singleNodeRaisesTheFormatBeforeItServes() {
        assertThat(start().formatGate().allows(NEWEST)).isTrue();
        assertThat(tables.count(NEWER_TABLES)).isOne();
    }

    @Test
    void formatPastThisBuildStopsItsStartAndItsJoining() {
        tables.execute("UPDATE cluster_format SET version = 99");
        assertThatThrownBy(this::found).isInstanceOf(StartFailure.class).hasMessageContaining("has format 99");
        assertThatThrownBy(this::start).isInstanceOf(StartFailure.class).hasMessageContaining("has format 99");
    }

    private void found(String... seeds) {
        assertThat(cluster.roster().found(identity(SELF, "a", seeds))).isTrue();
    }

    private static Roster.Identity identity(long id, String name, String... seeds) {
        return new Roster.Identity(id, id, name, name + ":1", List.of(seeds), name, name, "1");
    }

    /** Takes its turn and inserts its row in one transaction, as a build of format 1 does. */
    private void enterOlder(long id, String name) {
        tables.transact(
                "UPDATE cluster_identity SET id = id",
                "INSERT INTO cluster_node (id, member, name, address, seeds, folder, folder_lock, version)"
                        + " VALUES (%d, 0, '%s', '', '', '', '', '1') ON CONFLICT DO NOTHING".formatted(id, name));
    }

    private void steps(int count) {
        for (int step = 0; step < count; step++) {
            upgrade.step();
        }
    }

    private View view() {
        return new View(
                cluster.roster().read().stream()
                        .map(row -> new View.Node(row, true, state, false))
                        .toList(),
                true);
    }
}
