package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dunlin.diskann.filter.Filter;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecallTest {
    private static final int DIMENSIONS = 96;
    private final Embeddings data = new Embeddings(DIMENSIONS, 1);

    static Stream<Arguments> quantizersAndMetrics() {
        return Stream.of(Quantization.values())
                .flatMap(q -> Stream.of(Metric.COSINE, Metric.L2, Metric.IP).map(metric -> Arguments.of(q, metric)));
    }

    @ParameterizedTest
    @MethodSource("quantizersAndMetrics")
    void findsTheNearestByWalkAndByScan(Quantization quantization, Metric metric) {
        Supplier<float[]> vectors = quantization == Quantization.XPREQ8
                ? () -> Embeddings.map(data.get(), x -> Math.clamp(Math.round(128 + 100 * x), 0, 255))
                : data;
        TestIndex set = new TestIndex(DIMENSIONS, metric, quantization);
        set.putAll("e", 7000, vectors);
        set.settle();
        List<float[]> queries = Embeddings.take(50, vectors);
        double wanted = quantization == Quantization.BIN ? 0.95 : 0.99;

        assertThat(set.recall(queries)).as("by default").isGreaterThanOrEqualTo(wanted);
        assertThat(set.recall(queries, SearchOptions.top(10).withEffort(5000), _ -> true))
                .as("by a scan of codes")
                .isGreaterThanOrEqualTo(wanted);
        assertThat(set.recall(queries, SearchOptions.top(10).withExact(true), _ -> true))
                .isEqualTo(1);
    }

    @Test
    void flatIndexIsAlwaysExactAndHasNothingPending() {
        TestIndex set = new TestIndex(
                new IndexSettings(DIMENSIONS, Metric.L2, Quantization.BIN, IndexKind.FLAT, 16, 100), TestIndex.WORKERS);
        set.putAll("e", 3000, data);
        set.putAll("e", 1500, data);
        set.write();

        assertThat(set.index.pending()).isZero();
        assertThat(set.recall(Embeddings.take(20, data), SearchOptions.top(10).withEffort(1), _ -> true))
                .isEqualTo(1);
    }

    @Test
    void elementsAreFoundBeforeTheyAreLinked() {
        TestIndex set = new TestIndex(
                new IndexSettings(DIMENSIONS, Metric.COSINE, Quantization.Q8, IndexKind.GRAPH, 16, 100),
                new Workers(_ -> {}, 1));
        set.putAll("e", 5000, data);
        set.write();

        assertThat(set.index.pending()).isEqualTo(5000);
        assertThat(set.recall(Embeddings.take(20, data))).isGreaterThanOrEqualTo(0.995);
    }

    @Test
    void dataFarFromTheOriginIsCodedAroundItsCentreEvenAfterItMoves() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.L2, Quantization.BIN);
        for (int offset : new int[] {1000, -300}) {
            Supplier<float[]> vectors = () -> Embeddings.map(data.get(), x -> x + offset);
            for (int round = 0; round < 2; round++) {
                set.putAll("e", 3000, vectors);
                set.settle();
            }
            assertThat(set.recall(
                            Embeddings.take(30, vectors), SearchOptions.top(10).withEffort(100), _ -> true))
                    .isGreaterThan(0.95);
        }
    }

    @Test
    void innerProductFindsLongVectorsAmongShortOnes() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.IP, Quantization.Q8);
        set.putAll("e", 8000, () -> {
            double length = Math.exp(data.random.nextGaussian());
            return Embeddings.map(data.get(), x -> x * length);
        });
        set.settle();

        assertThat(set.recall(Embeddings.take(100, data))).isGreaterThan(0.98);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 10, 100, 1000})
    void filteredSearchFindsTheNearestMatches(int oneIn) {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, Quantization.Q8);
        for (int i = 0; i < 8000; i++) {
            set.put(Integer.toString(i), "{\"lot\":" + i % oneIn + "}", data.get());
        }
        set.settle();
        SearchOptions options =
                SearchOptions.top(10).withEffort(60).withFilter(Filter.parse(Bytes.utf8(".lot == 1"), 100, 10), 0);

        assertThat(set.recall(Embeddings.take(50, data), options, name -> Integer.parseInt(name) % oneIn == 1))
                .isGreaterThan(0.98);
    }

    /** Enough elements that these are walks, and not scans. */
    @Test
    void narrowerBeamsOfFiltersAndOfPartitionsKeepRecall() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, Quantization.Q8);
        for (int i = 0; i < 20_000; i++) {
            set.put(Integer.toString(i), "{\"lot\":" + i % 10 + "}", data.get());
        }
        set.settle();
        List<float[]> queries = Embeddings.take(50, data);
        for (int lots : new int[] {3, 6}) {
            Filter filter = Filter.parse(Bytes.utf8(".lot < " + lots), 100, 10);
            assertThat(set.recall(
                            queries,
                            SearchOptions.top(10).withFilter(filter, 0),
                            name -> Integer.parseInt(name) % 10 < lots))
                    .isGreaterThanOrEqualTo(0.99);
        }
        try (Snapshot snapshot = set.index.snapshot()) {
            for (float[] query : queries) {
                assertThat(TestIndex.names(snapshot.search(Vector.of(query), SearchOptions.top(10), 4)))
                        .hasSize(10)
                        .containsAll(set.oracle.nearest(query, 2, _ -> true));
            }
        }
    }

    @Test
    void searchAllocatesLittleMoreThanItsResults() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, Quantization.Q8);
        set.putAll("e", 6000, data);
        set.settle();
        Vector query = Vector.of(data.get());
        var threads = java.lang.management.ManagementFactory.getPlatformMXBean(com.sun.management.ThreadMXBean.class);

        // The Vector API allocates until it is compiled.
        await().atMost(Duration.ofMinutes(2)).untilAsserted(() -> {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int i = 0; i < 1000; i++) {
                try (Snapshot snapshot = set.index.snapshot()) {
                    snapshot.search(query, SearchOptions.top(10));
                }
            }
            assertThat((threads.getCurrentThreadAllocatedBytes() - before) / 1000)
                    .isLessThan(2000);
        });
    }
}
