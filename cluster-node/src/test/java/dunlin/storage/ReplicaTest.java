package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Detail;
import dunlin.diskann.NameRange;
import dunlin.service.Read;
import dunlin.service.SetOptions;
import dunlin.service.Write;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

@Backends.Usually(Backend.POSTGRESQL)
class ReplicaTest extends StorageSuite {
    @Test
    void replicaStartsFromACheckpointFollowsEveryChangeAndIsPromotedAndReplaced() {
        LocalNode owner = start();
        Ledger set = new Ledger("set", 256);
        set.put(owner, 0, 300);
        overwriteUntilPruned(owner, set, 300);
        List<LocalNode> others = new ArrayList<>(List.of(join(owner), join(owner)));
        LocalNode replica = awaitReplicas(owner, set.key, 1).getFirst();
        others.remove(replica);
        LocalNode third = others.getFirst();

        long digest = owner.describe(set.key).digest();
        for (int i = 0; i < 40; i++) {
            set.put(third, 5 * i, 5 * i + 200);
            set.remove(owner, 3 * i, 3 * i + 20);
        }
        assertThat(awaitReplicas(owner, set.key, 1)).containsExactly(replica);
        assertThat(owner.describe(set.key).digest()).isNotEqualTo(digest);
        awaitAnswerFrom(replica, third, set);
        assertThat(third.service.memory().loadedSets()).isZero();

        // With nothing stored to load, only a warm copy can take over.
        tables.execute("DELETE FROM journal");
        tables.execute("ALTER TABLE checkpoint_page RENAME TO hidden");
        owner.leave();
        set.check(third);
        assertThat(third.describe(set.key).node()).isEqualTo(replica.name());
        tables.execute("ALTER TABLE hidden RENAME TO checkpoint_page");
        overwriteUntilPruned(third, set, 300);
        assertThat(awaitReplicas(third, set.key, 1)).containsExactly(third);
        awaitAnswerFrom(third, third, set);
    }

    @Test
    void numberOfReplicasCanChangeAndOneThatHasDivergedIsRebuilt() throws IOException {
        LocalNode owner = start();
        Ledger set = new Ledger("set", 1024);
        set.put(owner, 0, 300);
        List<LocalNode> others = List.of(join(owner), join(owner));
        owner.run(set.key, new Write.Create(1024, SetOptions.NONE, OptionalInt.of(5)));
        awaitReplicas(owner, set.key, 2);

        // One is found by the audit alone. On the owner, the next write makes the digests differ.
        for (LocalNode victim : List.of(others.getFirst(), owner)) {
            corruptFirstElement(victim, set);
            if (victim.equals(owner)) {
                set.put(owner, 0, 1);
            }
            awaitAnswerFrom(victim, victim, set);
            awaitReplicas(owner, set.key, 2);
        }
        set.check(owner);

        owner.run(set.key, new Write.Create(1024, SetOptions.NONE, OptionalInt.of(0)));
        eventually(() -> {
            for (LocalNode node : others) {
                assertThat(node.service.memory().used()).isZero();
                assertThat(namespaceFiles(node.data)).isEmpty();
            }
            assertThat(tables.count("set_context")).isOne();
        });
        awaitAnswerFrom(owner, others.getLast(), set);
    }

    @Test
    void replicaThatCannotBeLoadedHoldsUpNeitherItsOwnerNorAnotherSet() {
        LocalNode owner = start();
        Ledger damaged = new Ledger("damaged", 4);
        Ledger sound = new Ledger("sound", 4);
        List.of(damaged, sound).forEach(set -> set.put(owner, 0, 5));
        tables.execute("DELETE FROM journal WHERE " + Tables.of(damaged.key));
        LocalNode other = join(owner);

        for (int i = 0; i < 20; i++) {
            damaged.put(other, i, i + 1);
            sound.put(other, i, i + 1);
        }
        awaitReplicas(owner, sound.key, 1);
        awaitAnswerFrom(other, other, sound);
        awaitAnswerFrom(owner, other, damaged);
        assertThat(owner.describe(damaged.key).replicas()).singleElement().matches(replica -> !replica.loaded());

        // The key now names another set, which has nothing wrong with it.
        damaged.drop(other);
        damaged.put(other, 50, 52);
        awaitReplicas(owner, damaged.key, 1);
        awaitAnswerFrom(other, other, damaged);
    }

    /** Waits until reads that any copy may answer are answered by this one, with all that the ledger has. */
    private static void awaitAnswerFrom(LocalNode holder, LocalNode through, Ledger set) {
        eventually(() -> {
            assertThat(LocalNode.result(through.service.readAnyCopy(set.key, new Read.Describe()))
                            .orElseThrow()
                            .node())
                    .isEqualTo(holder.name());
            assertThat(set.seedsOf(LocalNode.result(through.service.readAnyCopy(
                                    set.key, new Read.Range(NameRange.ALL, 10_000, Detail.ALL)))
                            .orElseThrow()))
                    .isEqualTo(set.seeds);
        });
    }
}
