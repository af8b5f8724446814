package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Function;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DeletionTest extends StorageSuite {
    @Test
    void deletedSetsGiveBackTheirMemoryRowsAndDiskSpace() {
        Ledger unloaded = new Ledger("unloaded", 2048);
        Ledger loaded = new Ledger("loaded", 2048);
        Ledger flushed = new Ledger(3, "flushed", 2048);
        try (LocalNode node = start()) {
            unloaded.put(node, 0, 200);
        }
        LocalNode node = start();
        loaded.put(node, 0, 200);
        flushed.put(node, 0, 200);
        assertThat(databaseBytes()).isGreaterThan(5 << 20);

        unloaded.drop(node);
        loaded.drop(node);
        LocalNode.result(node.service.flush(3, 3));

        assertThat(flushed.read(node)).isEmpty();
        eventually(() -> {
            assertThat(tables.leftovers()).isZero();
            assertThat(namespaceFiles()).isEmpty();
            assertThat(node.service.memory().used()).isZero();
            assertThat(databaseBytes()).isLessThan(512 << 10);
        });
    }

    @Test
    void keyThatIsCreatedAgainUnderWritesNeverSeesItsPredecessor() {
        LocalNode node = start();
        Ledger bystander = new Ledger(1, "set0", 8);
        bystander.put(node, 0, 3);
        List<Ledger> sets =
                IntStream.range(0, 3).mapToObj(i -> new Ledger("set" + i, 1024)).toList();
        AtomicIntegerArray acknowledged = new AtomicIntegerArray(sets.size());
        AtomicBoolean done = new AtomicBoolean();
        var writers = inParallel(sets.size(), i -> {
            for (int next = 0; !done.get(); next += 10) {
                sets.get(i).put(node, next, next + 10);
                acknowledged.set(i, next + 10);
            }
        });
        try {
            for (int round = 0; round < (Backends.THOROUGH ? 18 : 9); round++) {
                int target = acknowledged.get(0) + 30;
                eventually(() -> assertThat(acknowledged.get(0) >= target || writers.isDone())
                        .isTrue());
                int[] before =
                        IntStream.range(0, sets.size()).map(acknowledged::get).toArray();
                switch (round % 3) {
                    case 0 -> sets.forEach(set -> node.run(set.key, new Write.Drop()));
                    case 1 -> LocalNode.result(node.service.flush(0, 0));
                    default -> {
                        bystander.check(node);
                        LocalNode.result(node.service.flush(0, SetKey.DATABASES - 1));
                        assertThat(bystander.read(node)).isEmpty();
                        bystander.put(node, 0, 3);
                    }
                }
                for (int i = 0; i < sets.size(); i++) {
                    int oldest = before[i];
                    assertThat(sets.get(i).read(node).values()).allMatch(seed -> seed > oldest);
                }
            }
        } finally {
            done.set(true);
        }
        writers.join();

        for (Ledger set : sets) {
            // Seeds count up, so what is left must be an unbroken run up to the last write.
            int first = set.read(node).values().stream()
                    .min(Comparator.naturalOrder())
                    .orElse(Integer.MAX_VALUE);
            set.seeds.values().removeIf(seed -> seed < first);
            set.put(node, -1, 0);
            set.check(node);
        }
        node.close();
        LocalNode restarted = start();
        sets.forEach(set -> set.check(restarted));
        eventually(() -> assertThat(tables.leftovers()).isZero());
    }

    @Test
    void setThatIsPurgedWhileItLoadsIsNotCalledDamaged() {
        Ledger set = new Ledger("set", 1024);
        try (LocalNode node = start()) {
            set.put(node, 0, 300);
        }
        try (SetStore store = openStore()) {
            Catalog.Entry entry = entryOf(store, set);
            assertThatThrownBy(() -> store.loader()
                            .load(
                                    entry,
                                    _ -> {
                                        store.tables().flushes().flush(0, 0);

                                        eventually(() ->
                                                assertThat(tables.leftovers()).isZero());
                                    },
                                    Transfer.AT_ONCE))
                    .isInstanceOfSatisfying(
                            StorageException.class, e -> assertThat(e.kind()).isEqualTo(StorageException.Kind.FENCED));
            assertThat(store.budget().used()).isZero();
            assertThat(data.resolve("namespaces")).isEmptyDirectory();
        }
    }

    @Test
    void thousandsOfTinySetsFillAndDrainInRandomOrder() {
        record Step(Ledger set, String name) {}
        List<Ledger> sets = IntStream.range(0, 2000)
                .mapToObj(i -> new Ledger(i % 2, "tiny" + i, 3))
                .toList();
        List<Step> steps = new ArrayList<>();
        Random random = new Random(2);
        sets.forEach(set ->
                IntStream.rangeClosed(0, random.nextInt(4)).forEach(i -> steps.add(new Step(set, Ledger.name(i)))));
        // Too little for all of them, so some are unloaded while others fill and drain.
        LocalNode node = start(data, tables.url(), 32 << 20);

        Collections.shuffle(steps, random);
        inWaves(steps, step -> {
            step.set.seeds.put(step.name, step.set.nextSeed());
            return node.service.submit(step.set.key, step.set.putOf(Map.of(step.name, step.set.seeds.get(step.name))));
        });
        assertThat(LocalNode.result(node.service.count(1)).sets()).isEqualTo(1000);
        assertThat(node.service.memory().loadedSets()).isLessThan(sets.size());
        sets.subList(0, 200).forEach(set -> set.check(node));

        Collections.shuffle(steps, random);
        inWaves(
                steps,
                step -> node.service
                        .submit(step.set.key, new Write.Remove(List.of(Bytes.utf8(step.name)), OptionalLong.empty()))
                        .thenAccept(removed -> assertThat(removed).isOne()));
        eventually(() -> {
            assertThat(tables.count("vector_set") + tables.leftovers()).isZero();
            assertThat(node.service.memory().used()).isZero();
        });
    }

    private static <T> void inWaves(List<T> steps, Function<T, CompletableFuture<?>> submit) {
        steps.stream()
                .gather(Gatherers.windowFixed(250))
                .forEach(wave -> wave.stream().map(submit).toList().forEach(LocalNode::result));
    }

    private long databaseBytes() {
        return backend == Backend.SQLITE
                ? folder.resolve("sets.db").toFile().length()
                        + folder.resolve("sets.db-wal").toFile().length()
                : tables.number("SELECT pg_table_size('journal') + pg_table_size('checkpoint_page')");
    }
}
