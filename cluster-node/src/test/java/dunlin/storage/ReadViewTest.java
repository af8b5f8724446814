package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Revision;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.Partitioning;
import dunlin.service.Lifetime;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A read sees elements, settings, sequence and clock of one moment, whatever happens while its thread stands still. */
@Backends.Usually(Backend.SQLITE)
class ReadViewTest extends StorageSuite {
    private final Ledger set = new Ledger("viewed", 4);
    private LocalNode node;

    @BeforeEach
    void startNode() {
        node = start();
    }

    @Test
    void elementAddedWhileTheLastOneIsRemovedKeepsItsPartitionedSet() {
        node.run(set.key, new Write.Put(put("old").elements(), Ledger.options(4), false));
        Partitioning partitioning = node.describe(set.key).settings().partitioning();
        int other = (partitioning.indexOf(Bytes.utf8("old")) + 1) % 4;
        String name = Ledger.namesIn(partitioning, other, 1).getFirst();
        // The first node's own writes wait for the removal.
        LocalNode second = join(node);

        try (Pause counting =
                Pause.at(FaultPoint.AFTER_VIEW, partitioning.keys(set.key).get(other))) {
            var removal =
                    node.service.submit(set.key, new Write.Remove(List.of(Bytes.utf8("old")), OptionalLong.empty()));
            counting.awaitThread();
            assertThat(second.run(set.key, put(name))).containsExactly(new Write.Stored(true, 1));
            counting.resume();
            assertThat(result(removal)).isOne();
        }
        assertThat(set.read(node)).containsOnlyKeys(name);
    }

    @Test
    void elementThatATransactionStoredBeforeDeletingItsSetIsNeverSeen() {
        set.put(node, 0, 1);
        Read.Get get = get("passing");
        try (Pause reader = Pause.at(FaultPoint.BEFORE_VIEW, set.key);
                Pause writer = Pause.at(FaultPoint.AFTER_APPLY, set.key)) {
            var asked = onNewThread(() -> node.service.submit(set.key, get));
            reader.awaitThread();
            var replies = node.service.transact(set.key, List.of(put("passing"), get, new Write.Drop()));
            writer.awaitThread();
            reader.resume();
            var answer = result(asked);
            writer.resume();
            assertThat(result(answer)).isEmpty();
            assertThat((Optional<?>) result(replies.get(1))).isPresent();
        }
    }

    @Test
    void elementThatWasRenewedInTimeIsFoundByAReadThatOutlastsItsOldDeadline() {
        set.put(node, 0, 1);
        long deadline = System.currentTimeMillis() + 500;
        node.run(set.key, expiry(Lifetime.until(deadline)));
        try (Pause reader = Pause.at(FaultPoint.AFTER_VIEW, set.key)) {
            var answer = onNewThread(() -> node.run(set.key, get(Ledger.name(0))));
            reader.awaitThread();
            assumeThat(node.run(set.key, expiry(Lifetime.FOREVER))).isPresent();
            awaitTime(deadline);
            reader.resume();
            assertThat(result(answer)).isPresent();
        }
    }

    @Test
    void readInATransactionSeesTheSettingsAndTheDigestOfItsOwnPlace() {
        set.put(node, 0, 1);
        SetInfo before = node.describe(set.key);
        List<?> replies = transact(
                new Read.Deadline(),
                new Write.Expire(Lifetime.until(Lifetime.LATEST), Set.of()),
                put("added"),
                new Read.Describe(),
                new Write.Expire(Lifetime.FOREVER, Set.of()));
        SetInfo within = (SetInfo) ((Optional<?>) replies.get(3)).orElseThrow();

        assertThat(replies.getFirst()).isEqualTo(Optional.of(Revision.NEVER));
        assertThat(within.settings().expiresAt()).isEqualTo(Lifetime.LATEST);
        assertThat(within.digest()).isEqualTo(node.describe(set.key).digest()).isNotEqualTo(before.digest());
        assertThat(transact(new Read.Exists(), new Write.Expire(Lifetime.until(1), Set.of()), new Read.Exists()))
                .isEqualTo(List.of(true, true, false));
    }

    @Test
    void backupOfASetThatIsReplacedByAPartitionedOneHasItsElements() {
        set.put(node, 0, 5);
        try (Pause opening = Pause.at(FaultPoint.BEFORE_BACKUP, set.key)) {
            var snapshot = node.service.backups().openSnapshot(set.key);
            opening.awaitThread();
            set.drop(node);
            node.run(set.key, set.creation(2));
            set.put(node, 0, 7);
            opening.resume();
            assertThat(result(snapshot).orElseThrow().size()).isEqualTo(7);
        }
    }

    private List<?> transact(Operation<?>... operations) {
        return node.service.transact(set.key, List.of(operations)).stream()
                .map(LocalNode::result)
                .toList();
    }

    private Write.Put put(String name) {
        return set.putOf(Map.of(name, set.nextSeed()));
    }

    private static Read.Get get(String name) {
        return new Read.Get(Bytes.utf8(name), Detail.NAME);
    }

    private static Write.SetAttributes expiry(Lifetime lifetime) {
        return new Write.SetAttributes(Bytes.utf8(Ledger.name(0)), null, OptionalLong.empty(), lifetime);
    }
}
