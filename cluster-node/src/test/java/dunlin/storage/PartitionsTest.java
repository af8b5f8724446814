package dunlin.storage;

import static dunlin.storage.LocalNode.result;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.NameRange;
import dunlin.diskann.SearchOptions;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Controls;
import dunlin.persistence.jdbc.SagaState;
import dunlin.service.Lifetime;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.WideSearch;
import dunlin.service.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Partitioned sets and expiry on several nodes. */
class PartitionsTest extends MigrationSuite {
    private final Ledger set = new Ledger("split", 8);

    @Test
    void partitionsSpreadReplicateMoveAndOutliveTheirNodes() {
        LocalNode first = startFirst();
        // Slots that would send every new one to the other two.
        IntStream.range(0, 8).forEach(i -> first.run(new Ledger("other" + i, 1).key, new Read.Exists()));
        LocalNode second = joinOther(first, AMPLE, "1");
        LocalNode third = joinOther(first, AMPLE, "1");
        create(second, 6);
        set.put(third, 0, 300);
        assertThat(owners(first)).containsExactlyInAnyOrder("node-1", "node-1", "node-2", "node-2", "node-3", "node-3");
        eventually(() -> assertThat(first.describe(set.key).partitions())
                .allSatisfy(partition -> assertThat(partition.replicas())
                        .singleElement()
                        .matches(replica -> replica.loaded() && replica.digest() == partition.digest())));
        List.of(first, second, third).forEach(set::check);
        assertThat(set.seedsOf(
                        result(third.service.readAnyCopy(set.key, new Read.Range(NameRange.ALL, 999, Detail.ALL)))
                                .orElseThrow()))
                .isEqualTo(set.seeds);
        assertThat(result(first.service.keys(0, null, 10))).containsExactly(set.key.name());

        int moved = owners(first).indexOf("node-1");
        awaitEnd(
                first,
                result(first.migrations().move(set.key, OptionalInt.of(moved), "node-2"))
                        .getFirst(),
                SagaState.DONE);
        assertThat(owners(third).get(moved)).isEqualTo("node-2");
        set.put(first, 200, 400);
        third.leave();
        set.put(second, 300, 500);
        set.check(first);

        set.drop(second);
        eventually(() -> assertThat(tables.count("vector_set")).isZero());
        List.of(first, second).forEach(this::assertHoldsNothing);
    }

    @Test
    void partitionsStayApartThroughADrainARebalancingAndAFailover() {
        LocalNode first = startFirst();
        joinOther(first, AMPLE, "1");
        LocalNode third = joinOther(first, AMPLE, "1");
        create(first, 6);
        set.put(first, 0, 60);

        result(first.migrations().drain(third.name(), true));
        awaitShares(first, 3, 3);
        result(first.migrations().drain(third.name(), false));
        result(first.migrations().configure(new Controls.Change(true, null, null)));
        awaitShares(first, 2, 2, 2);
        result(first.migrations().configure(new Controls.Change(false, null, null)));
        third.leave();
        awaitShares(first, 3, 3);
        set.check(first);
    }

    private void awaitShares(LocalNode through, long... partitionsOfEachNode) {
        eventually(() -> {
            assertThat(tables.count("migration WHERE active")).isZero();
            List<String> owners = owners(through);
            assertThat(owners.stream()
                            .distinct()
                            .mapToLong(node -> Collections.frequency(owners, node))
                            .toArray())
                    .containsExactly(partitionsOfEachNode);
        });
    }

    @Test
    void writesKeepTheirOrderWhileTheSetIsDeletedAndMadeAgain() {
        LocalNode owner = start();
        owner.run(set.key, new Read.Exists());
        LocalNode other = join(owner);
        List<CompletableFuture<List<Write.Stored>>> replies = new ArrayList<>();
        for (int life = 0; life < 8; life++) {
            var _ = other.service.submit(set.key, new Write.Drop());
            var _ = other.service.submit(set.key, set.creation(1 + life % 4));
            for (int i = 0; i < 50; i++) {
                replies.add(other.service.submit(set.key, set.putOf(Map.of("e" + i % 5, i))));
            }
        }
        for (int i = 0; i < replies.size(); i++) {
            assertThat(result(replies.get(i))).containsExactly(new Write.Stored(i % 50 < 5, i % 50 / 5 + 1L));
        }
        // The owner has seen this set, and is not told that it is replaced.
        assertThat(owner.describe(set.key).size()).isEqualTo(5);
        set.drop(other);
        create(other, 2);
        set.put(owner, 0, 20);
        set.check(other);
    }

    @Test
    void missingPartitionIsAnErrorUnlessAPartialResultIsAllowed() {
        LocalNode before = start();
        create(before, 3);
        set.put(before, 0, 30);
        SetInfo whole = before.describe(set.key);
        before.close();
        tables.execute("DELETE FROM journal WHERE "
                + Tables.of(whole.settings().partitioning().keys(set.key).get(1)));

        LocalNode node = start();
        assertRefused(Refusal.Kind.DAMAGED, () -> node.search(set.key, set.vector(1), SearchOptions.top(30)));
        assertRefused(Refusal.Kind.DAMAGED, () -> searchWide(node, Optional.empty()));
        assertRefused(Refusal.Kind.OUTCOME_UNKNOWN, () -> set.put(node, 0, 30))
                .hasMessageContaining("2 of the 3 partitions");
        WideSearch.Answer answer = searchWide(node, Optional.of(Duration.ofSeconds(20)));
        assertThat(answer.missing()).containsExactly(new WideSearch.Missing(0, OptionalInt.of(1)));
        assertThat(answer.results().getFirst())
                .hasSize(30 - whole.partitions().get(1).size());
        set.drop(node);
    }

    /** The rows are changed as by a node that died between its commit and telling anyone. */
    @Test
    void partitionsThatWereNotToldComeRightByThemselves() {
        LocalNode before = start();
        create(before, 2);
        set.put(before, 0, 10);
        SetSettings settings = before.describe(set.key).settings();
        before.close();
        SetKey partition = settings.partitioning().keys(set.key).getLast();
        tables.execute("UPDATE journal SET event = ? WHERE seq = 1 AND " + Tables.of(partition), (Object)
                new Event(settings.withExpiry(1), List.of()).encode());

        LocalNode node = start();
        set.check(node);
        tables.execute("UPDATE vector_set SET deleted = TRUE");
        eventually(() -> assertThat(node.service.memory().loadedSets()).isLessThanOrEqualTo(1));
    }

    @Test
    void whatExpiresIsRemovedAtEveryCopyAndSurvivesABackup() {
        LocalNode owner = start();
        Ledger idle = new Ledger("idle", 4);
        idle.put(owner, 0, 1);
        LocalNode other = join(owner);
        create(owner, 3);
        set.put(other, 0, 40);
        owner.run(set.key, new Write.Expire(Lifetime.until(Lifetime.LATEST), Set.of()));
        expire(other, 0, Lifetime.fromNow(3_600_000));
        SetInfo saved = owner.describe(set.key);
        Operator operator = new Operator(other.url());
        operator.backup(folder.resolve("backup"));

        expire(other, 1, Lifetime.fromNow(1));
        owner.run(idle.key, new Write.Expire(Lifetime.fromNow(1), Set.of()));
        eventually(() -> {
            assertThat(tables.count("vector_set")).isEqualTo(4);
            assertThat(other.describe(set.key)).matches(info -> info.size() == 39 && info.expired() == 0);
            assertThat(other.describe(set.key).partitions())
                    .allSatisfy(partition -> assertThat(partition.replicas())
                            .singleElement()
                            .matches(replica -> replica.digest() == partition.digest()));
        });

        operator.restore(folder.resolve("backup"), "--replace-sets");
        set.check(owner);
        SetInfo restored = other.describe(set.key);
        assertThat(restored.partitions())
                .map(SetInfo::digest)
                .isEqualTo(saved.partitions().stream().map(SetInfo::digest).toList());
        assertThat(owner.run(set.key, new Read.Deadline())).contains(Lifetime.LATEST);
        assertThat(operator.restore(folder.resolve("backup"))).contains("already there: 2 sets");
        eventually(() -> assertThat(tables.count("vector_set")).isEqualTo(5));
    }

    private void create(LocalNode node, int partitions) {
        assertThat(node.run(set.key, set.creation(partitions))).isTrue();
    }

    private void expire(LocalNode node, int element, Lifetime lifetime) {
        node.run(
                set.key,
                new Write.SetAttributes(Bytes.utf8(Ledger.name(element)), null, OptionalLong.empty(), lifetime));
    }

    private List<String> owners(LocalNode through) {
        return through.describe(set.key).partitions().stream()
                .map(SetInfo::node)
                .toList();
    }

    private WideSearch.Answer searchWide(LocalNode node, Optional<Duration> patience) {
        Read.Search search = new Read.Search(new Read.ByVector(set.vector(1)), SearchOptions.top(30));
        return result(node.service.search(new WideSearch(List.of(set.key), List.of(search), false, patience)));
    }
}
