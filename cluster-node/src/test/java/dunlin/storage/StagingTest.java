package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Change;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.BackupService;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

/** A restore that is stopped half-way, while other things happen to its set and its node. */
@Backends.Usually(Backend.POSTGRESQL)
class StagingTest extends StorageSuite {
    private static final String ABANDON_MILLIS = "dunlin.abandon-millis";
    private static final int SIZE = 600;

    private final Ledger set = new Ledger(3, "restored", 128);

    /** A set as it was read, before it was dropped. */
    private record Saved(SetKey key, SetInfo info, List<Change.Put> elements) {
        /** Stages the first half. */
        int begin(LocalNode node) {
            int restore = result(node.service.backups().beginRestore(key, info.settings()));
            result(node.service.backups().fill(key, restore, elements.subList(0, SIZE / 2)));
            return restore;
        }

        /** Sends one element again, as a retry would. */
        void complete(LocalNode node, int restore) {
            result(node.service.backups().fill(key, restore, elements.subList(SIZE / 2 - 1, SIZE)));
        }

        boolean commit(LocalNode node, int restore, boolean replace) {
            return result(node.service.backups().commitRestore(key, restore, SIZE, info.digest(), replace));
        }
    }

    @Test
    void stagedSetIsUnseenUntilItIsWholeAndFollowsItsSlot() {
        LocalNode first = start();
        Saved saved = saveAndDrop(first);
        LocalNode second = join(first);
        int restore = saved.begin(second);
        assertRefused(Refusal.Kind.INVALID, () -> saved.commit(second, restore, true));
        assertThat(second.run(set.key, new Read.Exists())).isFalse();
        assertThat(result(second.service.count(3)).sets()).isZero();
        assertThat(Oddities.read(first)).isEmpty();

        // It is created after the staged set, and so has the higher id.
        Ledger newer = new Ledger(3, "restored", 2);
        newer.put(second, 0, 5);
        awaitReplicas(first, set.key, 1);
        var _ = second.migrations();
        long move = result(first.migrations().move(set.key, OptionalInt.empty(), second.name()))
                .getFirst()
                .id();
        eventually(
                () -> assertThat(result(first.migrations().find(move)).state()).isEqualTo(SagaState.DONE));

        saved.complete(first, restore);
        assertRefused(Refusal.Kind.STATE_CONFLICT, () -> saved.commit(first, restore, false));
        newer.check(first);
        assertThat(saved.commit(first, restore, true)).isTrue();
        assertRefused(Refusal.Kind.NOT_FOUND, () -> saved.complete(first, restore));
        set.put(first, 0, 10);
        set.check(first);
        assertThat(awaitReplicas(first, set.key, 1)).containsExactly(first);
        eventually(() -> assertThat(tables.leftovers()).isZero());
    }

    @Test
    void restoreOutlivesItsNodeButNotAFlushOrItsClient() {
        LocalNode node = start();
        Saved saved = saveAndDrop(node);
        int flushed = saved.begin(node);
        result(node.service.flush(3, 3));
        assertRefused(Refusal.Kind.NOT_FOUND, () -> saved.complete(node, flushed));

        int restore = saved.begin(node);
        var _ = saved.begin(node);
        result(node.service.flush(0, 2));
        node.close();
        LocalNode next = startElsewhere();
        saved.complete(next, restore);
        assertThat(saved.commit(next, restore, false)).isFalse();
        next.close();

        assertThat(tables.count("vector_set WHERE NOT deleted")).isEqualTo(2);
        LocalNode impatient = startImpatient();
        BackupService backups = impatient.service.backups();
        BackupService.SnapshotId snapshot =
                result(backups.openSnapshot(set.key)).orElseThrow().id();
        eventually(() -> {
            assertThat(tables.count("vector_set")).isOne();
            assertThat(tables.leftovers()).isZero();
            // A part out of order is refused as invalid while the snapshot is open, and does not keep it so.
            assertRefused(Refusal.Kind.NOT_FOUND, () -> result(backups.part(snapshot, 9)));
        });
        set.check(impatient);
    }

    private Saved saveAndDrop(LocalNode node) {
        set.put(node, 0, SIZE);
        Saved saved = new Saved(
                set.key,
                node.describe(set.key),
                node.elements(set.key).stream()
                        .map(element -> new Change.Put(
                                element.name(), requireNonNull(element.vector()), requireNonNull(element.revision())))
                        .toList());
        node.run(set.key, new Write.Drop());
        return saved;
    }

    private LocalNode startImpatient() {
        System.setProperty(ABANDON_MILLIS, "120");
        try {
            return start();
        } finally {
            System.clearProperty(ABANDON_MILLIS);
        }
    }
}
