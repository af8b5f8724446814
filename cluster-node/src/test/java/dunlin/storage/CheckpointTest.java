package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Hit;
import dunlin.diskann.Revision;
import dunlin.diskann.SearchOptions;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.store.SetStore;
import dunlin.service.Read;
import dunlin.service.Refusal;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CheckpointTest extends StorageSuite {
    @Test
    void cleanStopKeepsTheGraphAndNeedsNeitherPagesNorEvents() {
        Ledger set = new Ledger("set", 256);
        Optional<List<Hit>> links;
        Read.Links read = new Read.Links(Bytes.utf8("e7"));
        try (LocalNode node = start()) {
            set.put(node, 0, 1200);
            node.awaitLinked(set.key);
            assertThat(node.describe(set.key).fileBytes()).isGreaterThan(1200 * 256 * Float.BYTES);
            links = node.run(set.key, read);
        }
        tables.execute("DELETE FROM checkpoint_page");
        tables.execute("DELETE FROM journal");

        LocalNode node = start();
        assertThat(node.describe(set.key).pending()).isZero();
        assertThat(node.run(set.key, read)).isEqualTo(links);
        set.check(node);
    }

    @Test
    void smallChangeWritesFewPagesAndAnyNodeLoadsTheResult() {
        Ledger set = new Ledger("set", 256);
        try (LocalNode node = start()) {
            set.put(node, 0, 1200);
            node.awaitLinked(set.key);
        }
        long generation = tables.number("SELECT MAX(generation) FROM checkpoint");
        long pages = tables.count("checkpoint_page");
        try (LocalNode node = start()) {
            set.put(node, 5, 6);
            node.awaitLinked(set.key);
        }
        assertThat(tables.count("checkpoint_page WHERE generation > " + generation))
                .isBetween(1L, pages / 8);
        assertThat(tables.count("checkpoint")).isEqualTo(2);
        tables.execute("DELETE FROM journal");

        LocalNode other = startElsewhere();
        assertThat(other.describe(set.key).pending()).isZero();
        set.check(other);
    }

    @Test
    void checkpointsTakenUnderWritesAndSearchesAreConsistentAndBoundTheHistory() {
        Ledger set = new Ledger("set", 512);
        LocalNode node = start();
        set.put(node, 0, 600);
        AtomicBoolean done = new AtomicBoolean();
        var searches = inParallel(1, _ -> {
            while (!done.get()) {
                assertThat(node.search(set.key, set.vector(0), SearchOptions.top(10)))
                        .hasSize(10);
            }
        });
        Random random = new Random(1);
        try {
            while (tables.number("SELECT MAX(generation) FROM checkpoint") < 8) {
                int from = random.nextInt(700);
                set.put(node, from, from + 30);
                from = random.nextInt(700);
                set.remove(node, from, from + 5);
            }
        } finally {
            done.set(true);
        }
        searches.join();

        assertThat(tables.count("checkpoint")).isBetween(1L, 2L);
        assertThat(tables.count("journal")).isLessThan(tables.number("SELECT head FROM vector_set") * 3 / 4);
        set.check(node);
        // The first node has not stopped, so this loads a checkpoint that was taken in mid-flight.
        expelAll();
        set.check(startElsewhere());
    }

    @Test
    void staleWriterIsFencedAfterPruning() {
        Ledger set = new Ledger("set", 256);
        LocalNode stale = start();
        set.put(stale, 0, 10);
        expelAll();
        try (LocalNode owner = startElsewhere()) {
            set.put(owner, 10, 300);
            overwriteUntilPruned(owner, set, 300);
        }
        assertThat(tables.count("journal WHERE seq = 2")).isZero();

        assertRefused(Refusal.Kind.UNAVAILABLE, () -> set.put(stale, 1000, 1001));

        assertThat(tables.count("journal WHERE seq = 2")).isZero();
        assertRefused(Refusal.Kind.UNAVAILABLE, () -> set.read(stale));
        set.check(startElsewhere());
    }

    @Test
    void staleCopyCannotReplaceNewerCheckpoints() {
        Ledger set = new Ledger("set", 256);
        try (LocalNode node = start()) {
            set.put(node, 0, 300);
        }
        try (SetStore store = openStore()) {
            SetCopy stale = store.loader().load(entryOf(store, set), _ -> {}, Transfer.AT_ONCE);
            // Making room dirties pages, so that the copy has something to checkpoint.
            stale.reserve(Collections.nCopies(
                    500, new Change.Put(Bytes.EMPTY, set.vector(0), new Revision(1, 0, 0, Bytes.EMPTY))));
            try (LocalNode owner = startElsewhere()) {
                set.put(owner, 0, 300);
                overwriteUntilPruned(owner, set, 300);
            }
            long newest = tables.number("SELECT MAX(generation) FROM checkpoint");

            stale.prepareToUnload();
            stale.close(false).join();

            assertThat(tables.number("SELECT generation FROM vector_set")).isGreaterThan(newest);
            assertThat(tables.number("SELECT MAX(generation) FROM checkpoint")).isEqualTo(newest);
        }
        set.check(start());
    }

    @Test
    void setsLoadOnFirstUseAndOneSlowLoadHoldsUpNoOther() {
        List<Ledger> sets =
                IntStream.range(0, 6).mapToObj(i -> new Ledger("set" + i, 256)).toList();
        try (LocalNode node = start()) {
            sets.forEach(set -> set.put(node, 0, 250));
        }
        try (SetStore store = openStore()) {
            // Each load waits in its middle until all have got that far.
            var together = new Phaser(sets.size());
            LocalNode.result(inParallel(sets.size(), i -> {
                store.loader()
                        .load(entryOf(store, sets.get(i)), _ -> together.arriveAndAwaitAdvance(), Transfer.AT_ONCE)
                        .close(false)
                        .join();
            }));
            assertThat(store.budget().used()).isZero();
        }

        LocalNode node = start();
        assertThat(LocalNode.result(node.service.count(0)).sets()).isEqualTo(6);
        assertThat(node.run(sets.getFirst().key, new Read.Exists())).isTrue();
        assertThat(node.service.memory().loadedSets()).isZero();
        sets.getFirst().check(node);
        assertThat(node.service.memory().loadedSets()).isOne();
        inParallel(sets.size(), i -> sets.get(i).check(node)).join();
        assertThat(node.service.memory().loadedSets()).isEqualTo(6);
    }
}
