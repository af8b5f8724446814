package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(names = {"GRAPH", "IVF_PQ"})
class SnapshotTest {
    private static final int DIMENSIONS = 16;

    private final Embeddings data = new Embeddings(DIMENSIONS, 3);
    private final TestIndex set;

    SnapshotTest(IndexKind kind) {
        set = new TestIndex(kind, DIMENSIONS, Metric.L2, Quantization.Q8);
    }

    @Test
    void snapshotKeepsItsMomentThroughUpdatesRemovalsAndGrowth() {
        float[] original = data.get();
        set.put("kept", "{\"v\":0}", original);
        set.putAll("e", 50, data);
        set.write();
        try (Snapshot old = set.index.snapshot()) {
            for (int v = 1; v < 500; v++) {
                set.add(new Change.Revise(Bytes.utf8("kept"), TestIndex.revision("{\"v\":" + v + "}")));
            }
            set.put("kept", data.get());
            set.removeAll(List.of("e1", "e2"));
            set.putAll("later", 3000, data);
            set.write();

            Element element = old.get(Bytes.utf8("kept"), Detail.ALL).orElseThrow();
            assertThat(element.vector()).isEqualTo(Vector.of(original));
            assertThat(element.revision().attributes()).hasToString("{\"v\":0}");
            assertThat(old.search(Vector.of(original), SearchOptions.top(100))).hasSize(51);
            assertThat(old.range(NameRange.ALL, null, 100, Detail.NAME)).hasSize(51);
        }
        set.settle();
    }

    @Test
    void searchDoesNotWaitForAWriterAndSeesNoneOfItsChanges() {
        set.putAll("e", 2000, data);
        set.settle();
        float[] vector = data.get();
        List<Change> changes = List.of(new Change.Put(Bytes.utf8("new"), Vector.of(vector), TestIndex.revision("")));
        set.index.reserve(changes);

        set.index.write(transaction -> {
            transaction.apply(changes);
            assertThat(TestIndex.names(transaction.peek().search(Vector.of(vector), SearchOptions.top(1))))
                    .containsExactly("new");
            assertThat(CompletableFuture.supplyAsync(() -> TestIndex.names(set.search(vector, SearchOptions.top(5))))
                            .join())
                    .hasSize(5)
                    .doesNotContain("new");
        });
    }

    @Test
    void readersSeeWholeWritesWhileOrdinalsAreReused() {
        int size = 3000;
        set.putAll("e", size, data);
        set.settle();
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Integer> reader = CompletableFuture.supplyAsync(() -> {
            Embeddings queries = new Embeddings(DIMENSIONS, 3);
            int rounds = 0;
            for (; !done.get() || rounds == 0; rounds++) {
                float[] query = queries.get();
                try (Snapshot snapshot = set.index.snapshot()) {
                    assertThat(snapshot.size()).isEqualTo(size);
                    List<Hit> hits = snapshot.search(
                            Vector.of(query),
                            SearchOptions.top(10).withEffort(20).withDetail(Detail.ALL));
                    assertThat(Set.copyOf(TestIndex.names(hits))).hasSize(10);
                    for (Hit hit : hits) {
                        assertThat(snapshot.get(hit.element().name(), Detail.ALL))
                                .contains(hit.element());
                        assertThat(hit.score())
                                .isCloseTo(
                                        set.oracle.score(
                                                query, hit.element().vector().array()),
                                        within(1e-9));
                    }
                }
            }
            return rounds;
        });
        for (int round = 0; round < 10; round++) {
            set.putAll("e", size, data);
            set.index.whenPendingAtMost(500).join();
        }
        done.set(true);

        assertThat(reader.join()).isPositive();
        set.settle();
    }

    @Test
    void storageFrozenAtAnyMomentOpensAsTheSameIndex() {
        float[] common = data.get();
        for (int round = 0; round < 40; round++) {
            for (int i = 0; i < 400; i++) {
                String name = "e" + data.random.nextInt(3000);
                if (set.oracle.vectors.containsKey(name) && data.random.nextInt(3) == 0) {
                    set.remove(name);
                } else {
                    set.put(name, data.random.nextInt(10) == 0 ? common : data.get());
                }
            }
            if (round % 2 == 0) {
                set.write();
                set.index.whenPendingAtMost(0).join();
            }
            set.reopen();
        }
        set.settle();

        try (Snapshot snapshot = set.index.snapshot()) {
            assertThat(snapshot.range(NameRange.ALL, null, 5000, Detail.NAME))
                    .map(element -> element.name().toString())
                    .isEqualTo(List.copyOf(new TreeSet<>(set.oracle.vectors.keySet())));
        }
        assertThat(set.recall(Embeddings.take(50, data), SearchOptions.top(10).withEffort(50), _ -> true))
                .isGreaterThan(0.97);
    }

    @Test
    void rewritingAttributesReusesTheirMemory() {
        set.put("e", data.get());
        long early = 0;
        for (int i = 0; i < 5000; i++) {
            set.add(new Change.Revise(Bytes.utf8("e"), TestIndex.revision("x".repeat(i % 500))));
            set.write();
            early = i == 1000 ? set.storage.bytes() : early;
        }

        assertThat(set.storage.bytes()).isEqualTo(early);
    }

    @Test
    void sampleIsDistinctOrRepeatsAsAsked() {
        set.putAll("e", 200, data);
        set.removeAll(IntStream.range(0, 150).mapToObj(i -> "e" + i).toList());

        try (Snapshot snapshot = set.index.snapshot()) {
            assertThat(snapshot.sample(500, false))
                    .map(Bytes::toString)
                    .containsExactlyInAnyOrderElementsOf(set.oracle.vectors.keySet());
            assertThat(snapshot.sample(5000, true))
                    .map(Bytes::toString)
                    .hasSize(5000)
                    .hasSameElementsAs(set.oracle.vectors.keySet());
        }
    }

    @Test
    void storageIsFreedOnlyAfterItsLastReader() {
        set.put("e", data.get());
        set.write();
        AtomicBoolean freed = new AtomicBoolean();
        try (Snapshot open = set.index.snapshot()) {
            set.index.close(() -> freed.set(true));

            assertThat(set.index.snapshot()).isNull();
            assertThat(open.size()).isEqualTo(1);
            assertThat(freed).isFalse();
        }
        await().untilTrue(freed);
    }
}
