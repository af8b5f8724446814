package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dunlin.diskann.Bytes;
import dunlin.diskann.Element;
import dunlin.persistence.SetKey;
import dunlin.persistence.format.Parts;
import dunlin.service.BackupService;
import dunlin.service.Limits;
import dunlin.service.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;

/** The two commands, from one database to the other and beside writes. */
class BackupTest extends StorageSuite {
    private static final int SIZE = 3200;
    private static final int GROUPS = 16;

    @Test
    void oneNodeGrowsIntoAClusterOnTheOtherDatabaseAndBack() throws IOException {
        Backend other = backend == Backend.SQLITE ? Backend.POSTGRESQL : Backend.SQLITE;
        Path elsewhere = Files.createDirectory(folder.resolve("single"));
        LocalNode single = start(elsewhere.resolve("data"), other.createDatabase(elsewhere), AMPLE);
        Oddities.write(single);
        Ledger large = new Ledger("large", 32);
        large.put(single, 0, 2500);
        large.remove(single, 10, 20);
        Map<SetKey, Oddities.Contents> original = Oddities.read(single);
        Path backup = folder.resolve("backup");
        assertThat(new Operator(single.url()).backup(backup)).contains("Backed up 17 sets (2,535 elements");

        LocalNode owner = start();
        large.put(owner, 5000, 5001);
        large.seeds.remove(Ledger.name(5000));
        LocalNode entry = join(owner);
        awaitReplicas(owner, large.key, 1);
        // Its requests are smaller than a part.
        Operator operator = new Operator(entry.url(withRequestsOf(100_000)));
        assertThatThrownBy(() -> operator.restore(backup)).hasMessageContainingAll("'large' in db 0", "--replace-sets");
        assertThat(tables.count("vector_set")).isOne();

        assertThat(operator.restore(backup, "--replace-sets")).contains("Restored 17 sets");
        assertThat(entry.describe(large.key).node()).isEqualTo(owner.name());
        assertThat(Oddities.read(entry)).isEqualTo(original);
        Oddities.checkProjection(entry);
        assertThat(operator.restore(backup)).contains("Restored 0 sets", "already there: 17 sets");

        Path second = folder.resolve("second");
        operator.backup(second);
        result(single.service.flush(0, SetKey.DATABASES - 1));
        new Operator(single.url()).restore(second);
        assertThat(Oddities.read(single)).isEqualTo(original);

        large.put(entry, 0, 50);
        awaitReplicas(entry, large.key, 1);
        eventually(() -> assertThat(tables.leftovers()).isZero());
        entry.close();
        owner.close();
        large.check(startElsewhere());
    }

    @Test
    void backupBesideWritesHasTheSetAfterOneOfThemAndNoneOlderThanItsStart() {
        LocalNode node = start();
        Ledger set = new Ledger("busy", 16);
        IntConsumer write = round -> node.run(set.key, set.putOf(batch(round)));
        for (int round = 0; round < GROUPS; round++) {
            write.accept(round);
        }
        AtomicInteger acknowledged = new AtomicInteger(GROUPS - 1);
        AtomicBoolean stop = new AtomicBoolean();
        CompletableFuture<Void> writer = inParallel(1, _ -> {
            while (!stop.get()) {
                write.accept(acknowledged.get() + 1);
                acknowledged.incrementAndGet();
            }
        });
        Operator operator = new Operator(node.url());
        List<Integer> floors = new ArrayList<>();
        try {
            eventually(() -> {
                floors.add(acknowledged.get());
                operator.backup(folder.resolve("backup-" + floors.size()));
                assertThat(tables.count("journal WHERE seq <= " + (GROUPS + 1))).isZero();
            });
        } finally {
            stop.set(true);
            result(writer);
        }

        operator.restore(folder.resolve("backup-" + floors.size()), "--replace-sets");
        Map<String, Integer> restored = set.read(node);
        int last = Collections.max(restored.values());
        Map<String, Integer> expected = new HashMap<>();
        for (int round = last - GROUPS + 1; round <= last; round++) {
            expected.putAll(batch(round));
        }
        assertThat(last).isGreaterThanOrEqualTo(floors.getLast());
        assertThat(restored).isEqualTo(expected);
    }

    @Test
    void snapshotKeepsItsMomentThroughPruningAndTheEndOfItsSet() {
        LocalNode node = start();
        Ledger set = new Ledger("slowly read", 16);
        set.put(node, 0, SIZE);
        List<Element> before = node.elements(set.key);
        BackupService backups = node.service.backups();
        BackupService.Snapshot snapshot = result(backups.openSnapshot(set.key)).orElseThrow();
        assertThat(Parts.settings(result(backups.part(snapshot.id(), 0))))
                .isEqualTo(node.describe(set.key).settings());

        overwriteUntilPruned(node, set, 500);
        // Of its five parts, the first two are in memory.
        eventually(() -> assertThat(data.resolve("spool").toFile().list()).hasSize(3));
        set.drop(node);

        List<Element> saved = new ArrayList<>();
        for (int part = 1; saved.size() < snapshot.size(); part++) {
            Bytes bytes = result(backups.part(snapshot.id(), part));
            assertThat(result(backups.part(snapshot.id(), part))).isEqualTo(bytes);
            Parts.elements(bytes).forEach(put -> saved.add(new Element(put.name(), put.revision(), put.vector())));
        }
        saved.sort((a, b) -> a.name().compareTo(b.name()));
        assertThat(saved).isEqualTo(before);
        assertRefused(Refusal.Kind.INVALID, () -> result(backups.part(snapshot.id(), 1)));
        result(backups.closeSnapshot(snapshot.id()));
        assertRefused(Refusal.Kind.NOT_FOUND, () -> result(backups.part(snapshot.id(), 4)));
        assertThat(data.resolve("spool")).isEmptyDirectory();
    }

    /** One of the groups into which the set is divided, each element with the number of the round for its seed. */
    private static Map<String, Integer> batch(int round) {
        Map<String, Integer> elements = new HashMap<>();
        for (int number = round % GROUPS; number < SIZE; number += GROUPS) {
            elements.put(Ledger.name(number), round);
        }
        return elements;
    }

    private static Limits withRequestsOf(int bytes) {
        Limits usual = Limits.DEFAULT;
        return new Limits(
                usual.dimensions(),
                usual.keyBytes(),
                usual.nameBytes(),
                usual.attributeBytes(),
                bytes,
                usual.count(),
                usual.effort(),
                usual.filterBytes(),
                usual.filterDepth(),
                usual.jsonDepth(),
                usual.connections(),
                usual.outputBytes());
    }
}
