package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import dunlin.diskann.Metric;
import dunlin.diskann.Vector;
import dunlin.persistence.SetKey;
import dunlin.persistence.store.SetStore;
import dunlin.service.Limits;
import dunlin.service.Refusal;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.Phaser;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class JournalTest extends StorageSuite {
    @Test
    void badInputNeverReachesTheJournal() {
        LocalNode node = start();
        Ledger set = new Ledger("set", 2);
        set.put(node, 0, 3);
        Write.NewElement good = element("good", Vector.of(1, 2), "");
        List<Write.NewElement> wrongAnywhere = List.of(
                element("nan", Vector.of(Float.NaN, 1), ""),
                element("infinite", Vector.of(1, Float.NEGATIVE_INFINITY), ""),
                element("empty", Vector.of(), ""),
                element("longer", Vector.of(1, 2, 3), ""),
                element("n".repeat(Limits.DEFAULT.nameBytes() + 1), Vector.of(1, 2), ""),
                element("deep", Vector.of(1, 2), "[".repeat(100) + "]".repeat(100)),
                new Write.NewElement(Bytes.utf8("e0"), Vector.of(1, 2), null, OptionalLong.of(9)));
        for (SetKey key : List.of(set.key, new SetKey(0, Bytes.utf8("new")))) {
            for (Write.NewElement bad : wrongAnywhere) {
                assertThatThrownBy(() -> node.run(key, new Write.Put(List.of(good, bad), SetOptions.NONE, false)))
                        .isInstanceOfSatisfying(
                                Refusal.class,
                                refusal -> assertThat(refusal.position()).hasValue(1));
            }
        }
        assertRefused(
                Refusal.Kind.CONFLICT,
                () -> node.run(
                        set.key, new Write.Put(List.of(good), new SetOptions(Metric.L2, null, null, 0, 0, 0), false)));
        set.remove(node, 50, 51);

        assertThat(tables.count("journal")).isOne();
        assertThat(tables.count("vector_set")).isOne();
        set.check(node);
    }

    @Test
    void pipelinedWritesShareCommitsAndApplyOnceInOrder() {
        Ledger set = new Ledger("set", 4);
        try (LocalNode node = start()) {
            var replies = IntStream.rangeClosed(1, 1000)
                    .mapToObj(seed -> node.service.submit(set.key, set.putOf(Map.of("e", seed))))
                    .toList();
            assertThat(replies.stream()
                            .map(reply -> LocalNode.result(reply).getFirst().version())
                            .toList())
                    .isEqualTo(LongStream.rangeClosed(1, 1000).boxed().toList());
        }
        assertThat(tables.number("SELECT head FROM vector_set")).isLessThan(500);
        assertThat(set.read(start())).isEqualTo(Map.of("e", 1000));
    }

    @Test
    void databaseErrorsAreRefusalsAndTheNodeRecoversByItself() {
        LocalNode node = start();
        Ledger set = new Ledger("set", 4);
        Ledger fresh = new Ledger("fresh", 4);
        set.put(node, 0, 5);

        tables.execute("ALTER TABLE vector_set RENAME TO elsewhere");
        for (int i = 0; i < 2; i++) {
            assertRefused(Refusal.Kind.UNAVAILABLE, () -> set.put(node, 5, 6));
            assertRefused(Refusal.Kind.UNAVAILABLE, () -> fresh.put(node, 0, 1));
        }
        set.check(node);

        tables.execute("ALTER TABLE elsewhere RENAME TO vector_set");
        for (Ledger each : List.of(set, fresh)) {
            each.put(node, 7, 9);
            each.check(node);
        }
    }

    @Test
    void severalNodesMigrateOneEmptyDatabaseAtOnce() {
        var together = new Phaser(6);
        inParallel(6, i -> {
                    together.arriveAndAwaitAdvance();
                    try (SetStore store = SetStore.open(folder.resolve("node" + i), tables.url(), AMPLE)) {
                        assertThat(store.tables().sets().count(0).sets()).isZero();
                    }
                })
                .join();
        assertThat(tables.count("dunlin_schema WHERE version = '1'")).isOne();
    }

    private static Write.NewElement element(String name, Vector vector, String attributes) {
        return new Write.NewElement(Bytes.utf8(name), vector, Bytes.utf8(attributes), OptionalLong.empty());
    }
}
