package dunlin.persistence.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.persistence.database.Database;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node of format 1 never adds itself, and expels another with the statement with which a node leaves. */
class ExpectedNodesTest {
    private Database database;
    private Roster roster;
    private ExpectedNodes expected;
    private long runs;

    @BeforeEach
    void open(@TempDir Path folder) {
        database = Database.open("jdbc:sqlite:" + folder.resolve("sets.db"));
        roster = new Roster(database);
        expected = new ExpectedNodes(database);
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void nodeIsLostFromItsExpulsionUntilItIsForgotten() {
        Roster.Identity node = start("a", "A");
        assertThat(lost()).isEmpty();
        assertThat(expected.forget("a")).isFalse();

        long before = System.currentTimeMillis();
        expel(node);
        assertThat(expected.lost()).singleElement().satisfies(lost -> {
            assertThat(lost.name()).isEqualTo("a");
            assertThat(lost.since()).isBetween(before, System.currentTimeMillis());
        });

        assertThat(expected.forget("a")).isTrue();
        expected.witness(node);
        assertThat(lost()).isEmpty();
    }

    @Test
    void cleanStopIsNoLossUnlessTheNodeIsKilledBeforeItsEnd() {
        Roster.Identity stopped = start("a", "A");
        Roster.Identity killed = start("b", "B");
        List.of(stopped, killed).forEach(node -> expected.remove(node.id()));

        roster.leave(stopped.id());
        expel(killed);
        assertThat(lost()).containsExactly("b");
    }

    @Test
    void nodeThatGaveUpOrThatAnOlderBuildExpelledIsLostFromOneTime() {
        roster.leave(start("a", "A").id());

        List<LostNode> lost = expected.lost();
        assertThat(lost).singleElement().matches(node -> node.since() > 0);
        assertThat(expected.lost()).isEqualTo(lost);
    }

    @Test
    void olderNodeIsLostWhoeverExpelsItAndItsReturnCountsForGood() {
        database.write(sql -> sql.update("UPDATE cluster_format SET version = 1"));
        Roster.Identity seen = enter("a", "A");
        roster.leave(seen.id());
        expected.witness(seen);
        expel(enter("b", "B"));
        assertThat(lost()).containsExactly("a", "b");

        Roster.Identity back = enter("a", "A");
        assertThat(lost()).containsExactly("b");
        roster.leave(back.id());
        assertThat(lost()).containsExactly("b");
    }

    @Test
    void nodeIsKnownByItsFolderOrElseByItsName() {
        List.of(start("a", "A"), start("b", "B")).forEach(this::expel);

        start("renamed", "A");
        assertThat(lost()).containsExactly("b");
        start("b", "empty");
        assertThat(lost()).isEmpty();
    }

    @Test
    void nodeThatReturnsUnderTheDefaultNameOfAnotherStandsOnlyForItself() {
        List.of(start("node-1", "A"), start("node-2", "B"), start("node-3", "C"))
                .forEach(this::expel);

        start("node-1", "C");
        assertThat(lost()).containsExactly("node-2", "node-3");
        start("node-2", "A");
        assertThat(expected.lost())
                .singleElement()
                .matches(node -> node.name().equals("node-3") && node.folder().equals("B"));
        start("node-3", "B");
        assertThat(lost()).isEmpty();
    }

    @Test
    void nodeThatKeepsCrashingIsLostOnce() {
        expel(start("a", "A"));
        expel(enter("a", "A"));

        assertThat(lost()).containsExactly("a");
        assertThat(expected.forget("a")).isTrue();
        assertThat(lost()).isEmpty();
    }

    private List<String> lost() {
        return expected.lost().stream().map(LostNode::name).toList();
    }

    private Roster.Identity start(String name, String folder) {
        Roster.Identity node = enter(name, folder);
        expected.add(node.id());
        return node;
    }

    private Roster.Identity enter(String name, String folder) {
        runs++;
        var node = new Roster.Identity(runs, runs, name, "127.0.0.1:" + runs, List.of(), folder, folder, "1");
        assertThat(roster.found(node)
                        || roster.join(node, roster.read().getFirst().node().id()))
                .isTrue();
        return node;
    }

    private void expel(Roster.Identity node) {
        assertThat(roster.read().stream().filter(row -> row.node().equals(node)))
                .singleElement()
                .matches(roster::expel);
    }
}
