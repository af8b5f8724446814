package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Hit;
import dunlin.diskann.SearchOptions;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Lifetime;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One partition sends its share of a write back after the others have committed theirs. */
@Backends.Usually(Backend.POSTGRESQL)
class MisroutedShareTest extends StorageSuite {
    private static final int PARTITIONS = 4;
    private static final int PER_PARTITION = 3;
    private static final Write.Stored NEW = new Write.Stored(true, 1);

    private final Ledger set = new Ledger("shared", 4);
    private SetSettings settings;

    @Test
    void batchAppliesOnceWhenItsSetIsRenewedAcrossItsDeadline() throws SQLException {
        assumeThat(backend).isEqualTo(Backend.POSTGRESQL);
        LocalNode first = start();
        LocalNode second = join(first);
        create(second);
        long deadline = System.currentTimeMillis() + 1500;
        first.run(set.key, new Write.Expire(Lifetime.until(deadline), Set.of()));

        CompletableFuture<Boolean> renewal;
        CompletableFuture<List<Write.Stored>> batch;
        try (var _ = tables.lockJournal();
                Pause busy = Pause.at(FaultPoint.BEFORE_PLAN, partition(0))) {
            renewal = first.service.submit(set.key, new Write.Expire(Lifetime.FOREVER, Set.of()));
            // The first partition's share waits behind this, and so is planned after the deadline.
            var _ = second.service.submit(
                    set.key,
                    put(Ledger.namesIn(settings.partitioning(), 0, PER_PARTITION + 1)
                            .getLast()));
            busy.resume();
            batch = second.service.submit(set.key, put(allNames()));
            awaitTime(deadline);
        }

        assertThat(result(batch)).hasSize(allNames().size()).containsOnly(NEW);
        assertThat(first.elements(set.key))
                .allMatch(element -> requireNonNull(element.revision()).version() == 1);
        assumeThat(result(renewal) && !first.describe(set.key).partitions().isEmpty())
                .isTrue();
        assertThat(set.read(first)).hasSize(allNames().size() + 1);
    }

    @Test
    void repliesCountEachShareOnceOnEitherNode() {
        LocalNode first = start();
        LocalNode second = join(first);
        create(first);
        for (LocalNode node : List.of(first, second)) {
            missRenewal(node);
            List<Write.NewElement> elements = new ArrayList<>(put(allNames()).elements());
            Write.NewElement last = elements.removeLast();
            elements.add(new Write.NewElement(last.name(), last.vector(), last.attributes(), OptionalLong.of(0)));
            assertThat(node.run(set.key, new Write.Put(elements, Ledger.options(0), true)))
                    .hasSize(elements.size())
                    .containsOnly(NEW);

            missRenewal(node);
            assertThat(node.run(set.key, remove(allNames()))).isEqualTo(elements.size());
            assertThat(set.read(node)).isEmpty();
        }
    }

    @Test
    void onlyTheShareThatMissedADeletedSetReachesTheNextOne() {
        LocalNode node = start();
        var batch = replaceDuringBatch(node, set.creation(2));
        assertThat(result(batch)).hasSize(allNames().size()).containsOnly(NEW);
        assertThat(set.read(node)).containsOnlyKeys(namesIn(0));
    }

    @Test
    void batchThatTheNextSetRefusesAdmitsThatItsOtherSharesWereStored() {
        LocalNode node = start();
        var batch = replaceDuringBatch(node, new Ledger("wider", 9).creation(1));
        assertRefused(Refusal.Kind.OUTCOME_UNKNOWN, () -> result(batch))
                .hasMessageContainingAll("3 of the 4 partitions", "dimension mismatch");
        assertThat(node.elements(set.key)).isEmpty();
    }

    @Test
    void laterWriteDoesNotOvertakeAShareWhoseBatchStillWaitsForAnotherPartition() {
        LocalNode node = start();
        create(node);
        missRenewal(node);
        String name = namesIn(0).getFirst();
        try (Pause slow = Pause.at(FaultPoint.BEFORE_PLAN, partition(1));
                Pause sentBack = Pause.at(FaultPoint.AFTER_REPLY, partition(0))) {
            var earlier = node.service.submit(set.key, put(allNames()));
            sentBack.resume();
            node.run(partition(0), new Write.Inherit(settings));
            var later = node.service.submit(set.key, put(name));
            slow.resume();
            assertThat(result(later)).containsExactly(new Write.Stored(false, 2));
            assertThat(result(earlier)).containsOnly(NEW);
        }
    }

    @Test
    void laterWriteDoesNotOvertakeOneThatComesBackAfterItWasQueued() {
        LocalNode node = start();
        create(node);
        missRenewal(node);
        String name = namesIn(0).getFirst();

        try (Pause planning = Pause.at(FaultPoint.BEFORE_PLAN, partition(0))) {
            var earlier = node.service.submit(set.key, put(name));
            planning.awaitThread();
            var _ = node.service.submit(partition(0), new Write.Inherit(settings));
            var later = node.service.submit(set.key, put(name));
            planning.resume();

            assertThat(result(later)).containsExactly(new Write.Stored(false, 2));
            assertThat(result(earlier)).containsExactly(NEW);
        }
    }

    @Test
    void readsOfATransactionDoNotSeeItsLaterWritesToOtherPartitions() {
        LocalNode node = start();
        create(node);
        String stored = namesIn(1).getFirst();
        node.run(set.key, put(stored));
        missRenewal(node);

        List<Operation<?>> operations = List.of(
                new Read.Search(new Read.ByElement(Bytes.utf8(stored)), SearchOptions.top(5)),
                put(namesIn(0).getFirst()),
                new Read.Describe(),
                remove(List.of(stored)),
                put(namesIn(2)));
        List<?> replies = node.service.transact(set.key, operations).stream()
                .map(LocalNode::result)
                .map(reply -> reply instanceof Optional<?> found ? found.orElseThrow() : reply)
                .toList();

        assertThat((List<?>) replies.getFirst())
                .map(hit -> ((Hit) hit).element().name().toString())
                .containsExactly(stored);
        assertThat(((SetInfo) replies.get(2)).size()).isEqualTo(2);
        assertThat(replies.subList(3, 5)).isEqualTo(List.of(1, List.of(NEW, NEW, NEW)));
    }

    @Test
    void setGoesWithItsLastElementAlthoughAnotherPartitionHasMissedARenewal() {
        LocalNode node = start();
        node.run(set.key, new Write.Put(put("first").elements(), Ledger.options(PARTITIONS), false));
        settings = node.describe(set.key).settings();
        node.run(set.key, put(namesIn(1)));
        node.run(set.key, remove(List.of("first")));
        missRenewal(node);

        assertThat(node.run(set.key, remove(namesIn(1)))).isEqualTo(PER_PARTITION);
        assertThat(node.run(set.key, new Read.Exists())).isFalse();
    }

    /** The set is deleted and made again after three shares of a batch have committed, and before the fourth. */
    private CompletableFuture<List<Write.Stored>> replaceDuringBatch(LocalNode node, Write.Create next) {
        create(node);
        try (Pause late = Pause.at(FaultPoint.BEFORE_PLAN, partition(0));
                Pause replaced = Pause.at(FaultPoint.AFTER_APPLY, set.key)) {
            var batch = node.service.submit(set.key, put(allNames()));
            for (int index = 1; index < PARTITIONS; index++) {
                Read.Get get = new Read.Get(Bytes.utf8(namesIn(index).getFirst()), Detail.NAME);
                eventually(() -> assertThat(node.run(set.key, get)).isPresent());
            }
            // The node's own line of writes would make this wait for the batch.
            var _ = join(node).service.transact(set.key, List.of(new Write.Drop(), next));
            replaced.resume();
            late.resume();
            return batch;
        }
    }

    private void create(LocalNode node) {
        node.run(set.key, set.creation(PARTITIONS));
        settings = node.describe(set.key).settings();
    }

    /** Leaves the first partition with a deadline that has passed, as if the news of a renewal were still on its way. */
    private void missRenewal(LocalNode node) {
        try (Pause told = Pause.at(FaultPoint.AFTER_REPLY, partition(0))) {
            var _ = node.service.submit(partition(0), new Write.Inherit(settings.withExpiry(1)));
            told.resume();
        }
    }

    private SetKey partition(int index) {
        return settings.partitioning().keys(set.key).get(index);
    }

    private List<String> namesIn(int partition) {
        return Ledger.namesIn(settings.partitioning(), partition, PER_PARTITION);
    }

    /** The partitions take turns, so that no share is a stretch of its batch. */
    private List<String> allNames() {
        return IntStream.range(0, PARTITIONS * PER_PARTITION)
                .mapToObj(place -> namesIn(place % PARTITIONS).get(place / PARTITIONS))
                .toList();
    }

    private Write.Put put(String name) {
        return put(List.of(name));
    }

    private Write.Put put(List<String> names) {
        Map<String, Integer> seeds = new LinkedHashMap<>();
        names.forEach(name -> seeds.put(name, set.nextSeed()));
        return set.putOf(seeds);
    }

    private static Write.Remove remove(List<String> names) {
        return new Write.Remove(names.stream().map(Bytes::utf8).toList(), OptionalLong.empty());
    }
}
