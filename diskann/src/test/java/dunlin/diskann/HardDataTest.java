package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.filter.Filter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data that makes indexes lose elements. Efforts are low, so that they do not fall back on a scan of everything. */
@ParameterizedClass
@EnumSource(value = IndexKind.class, names = "FLAT", mode = EnumSource.Mode.EXCLUDE)
class HardDataTest {
    private static final int DIMENSIONS = 48;
    private static final SearchOptions WALK = SearchOptions.top(10).withEffort(64);

    private final Embeddings data = new Embeddings(DIMENSIONS, 2);
    private final IndexKind kind;
    private final TestIndex set;

    HardDataTest(IndexKind kind) {
        this.kind = kind;
        set = new TestIndex(kind, DIMENSIONS, Metric.COSINE, Quantization.Q8);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-6, 1e-3, 0.02, 0.05, 0.1})
    void thousandsOfDuplicatesHideNothing(double noise) {
        float[] common = data.get();
        set.putAll("early", 1500, () -> data.near(common, noise));
        for (int i = 0; i < 4000; i++) {
            set.put("other" + i, data.get());
            set.put("copy" + i, data.near(common, noise));
        }
        set.settle();

        assertThat(recall(Embeddings.take(100, data))).isGreaterThan(0.98);
        assertThat(recall(Embeddings.take(30, () -> data.near(common, noise)))).isGreaterThan(0.9);
        List<String> nextToTheCopies = set.oracle.nearest(common, 100, name -> name.startsWith("other"));
        assertThat(nextToTheCopies)
                .filteredOn(name -> !TestIndex.names(set.search(set.oracle.vectors.get(name), WALK))
                        .contains(name))
                .hasSizeLessThan(4);
    }

    @Test
    void identicalVectorsComeInNameOrderEvenAsTheirNodeIsRemoved() {
        float[] common = data.get();
        set.putAll("copy", 3000, () -> common);
        set.putAll("other", 3000, data);
        for (int round = 0; round < 4; round++) {
            set.settle();
            assertThat(TestIndex.names(set.search(common, WALK))).isEqualTo(set.oracle.nearest(common, 10, _ -> true));
            set.removeAll(set.oracle.nearest(common, 700, _ -> true));
        }
    }

    @Test
    void outliersAreFound() {
        TestIndex far = new TestIndex(kind, DIMENSIONS, Metric.L2, Quantization.Q8);
        for (int i = 0; i < 8000; i++) {
            double distance = 1 + i % 7;
            far.put("e" + i, i % 200 == 0 ? Embeddings.map(data.gaussian(DIMENSIONS), x -> x * distance) : data.get());
        }
        far.settle();

        for (int i = 0; i < 8000; i += 200) {
            assertThat(TestIndex.names(far.search(far.oracle.vectors.get("e" + i), SearchOptions.top(1))))
                    .containsExactly("e" + i);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 100, 1400, 2999, 3000, 5000})
    void countIsMetWhateverTheEffort(int count) {
        set.putAll("e", 3000, data);
        set.settle();

        assertThat(set.search(data.get(), SearchOptions.top(count).withEffort(1)))
                .hasSize(Math.min(count, 3000));
    }

    @Test
    void removingTheNearestThousandLeavesTheNextOnes() {
        set.putAll("e", 20_000, data);
        set.settle();
        float[] query = data.get();
        // The first thousand are too few for a sweep, and the second start one.
        for (int round = 0; round < 2; round++) {
            set.removeAll(set.oracle.nearest(query, 1000, _ -> true));
            set.settle();
            assertThat(set.recall(List.of(query))).isGreaterThanOrEqualTo(0.9);
            assertThat(set.recall(Embeddings.take(30, () -> data.near(query, 0.02))))
                    .isGreaterThan(0.9);
            assertThat(recall(Embeddings.take(30, data))).isGreaterThan(0.97);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.85})
    void removingMostOfTheSetKeepsRecall(double share) {
        set.putAll("e", 14_000, data);
        set.settle();
        set.removeAll(set.oracle.vectors.keySet().stream()
                .filter(_ -> data.random.nextDouble() < share)
                .toList());

        assertThat(recall(Embeddings.take(50, data))).as("during the sweep").isGreaterThan(0.95);
        set.settle();
        assertThat(recall(Embeddings.take(100, data))).isGreaterThan(0.98);
    }

    @Test
    void removingTheOldestAndTheMostCentralKeepsRecall() {
        TestIndex euclidean = new TestIndex(kind, DIMENSIONS, Metric.L2, Quantization.Q8);
        euclidean.putAll("first", 1000, data);
        euclidean.putAll("e", 7000, data);
        euclidean.settle();
        euclidean.removeAll(euclidean.oracle.nearest(new float[DIMENSIONS], 1000, name -> name.startsWith("first")));
        euclidean.removeAll(euclidean.oracle.nearest(new float[DIMENSIONS], 2000, _ -> true));
        euclidean.settle();

        assertThat(euclidean.recall(Embeddings.take(100, data), WALK, _ -> true))
                .isGreaterThan(0.98);
    }

    @Test
    void churnKeepsRecallAndMemory() {
        int size = 8000;
        set.putAll("e", size, data);
        long early = 0;
        for (int round = 0; round < 30; round++) {
            List<String> names = new ArrayList<>(set.oracle.vectors.keySet());
            Collections.shuffle(names, data.random);
            names.subList(0, size / 10).forEach(set::remove);
            set.putAll("r" + round + "-", size / 10, data);
            set.settle();
            early = round == 10 ? set.storage.bytes() : early;
        }
        TestIndex fresh = new TestIndex(kind, DIMENSIONS, Metric.COSINE, Quantization.Q8);
        set.oracle.vectors.forEach(fresh::put);
        fresh.settle();
        List<float[]> queries = Embeddings.take(500, data);
        SearchOptions narrow = SearchOptions.top(10).withEffort(30);

        assertThat(set.recall(queries, narrow, _ -> true))
                .isGreaterThan(fresh.recall(queries, narrow, _ -> true) - 0.01);
        assertThat((double) set.storage.bytes()).isLessThan(early * 1.1).isLessThan(fresh.storage.bytes() * 1.3);
    }

    @ParameterizedTest
    @ValueSource(ints = {7, 300, 6000})
    void filterWhoseMatchesLieFarAwayReturnsThemAll(int matches) {
        float[] here = data.get();
        float[] opposite = Embeddings.map(here, x -> -x);
        for (int i = 0; i < 9000; i++) {
            boolean far = i < matches;
            set.put((far ? "far" : "near") + i, "{\"far\":" + far + "}", data.near(far ? opposite : here, 0.2));
        }
        set.settle();
        SearchOptions options = WALK.withFilter(Filter.parse(Bytes.utf8(".far"), 100, 10), 0);

        assertThat(set.recall(Embeddings.take(20, () -> data.near(here, 0.2)), options, name -> name.startsWith("far")))
                .isGreaterThan(0.95);
    }

    @Test
    void zeroVectorsScoreAHalfUnderCosine() {
        Supplier<float[]> positive = () -> Embeddings.map(data.get(), Math::abs);
        for (int i = 0; i < 6000; i++) {
            set.put("e" + i, i % 3 == 0 ? new float[DIMENSIONS] : positive.get());
        }
        set.settle();

        assertThat(recall(Embeddings.take(30, positive))).isGreaterThan(0.97);
        assertThat(set.search(Embeddings.map(positive.get(), x -> -x), WALK))
                .extracting(Hit::score)
                .hasSize(10)
                .containsOnly(0.5);
        assertThat(set.search(new float[DIMENSIONS], WALK))
                .extracting(Hit::score)
                .hasSize(10)
                .containsOnly(0.5);
    }

    @ParameterizedTest
    @CsvSource({
        "Q8, COSINE",
        "Q8, L2",
        "Q8, IP",
        "NOQUANT, COSINE",
        "NOQUANT, L2",
        "NOQUANT, IP",
        "BIN, COSINE",
        "BIN, L2"
    })
    void extremeComponentsScoreRight(Quantization quantization, Metric metric) {
        double[] scales = {1e38, 1, 1e-25};
        TestIndex extreme = new TestIndex(kind, DIMENSIONS, metric, quantization);
        for (int i = 0; i < 4000; i++) {
            double scale = scales[i % 20 < 2 ? i % 20 * 2 : 1];
            extreme.put("e" + i, Embeddings.map(data.get(), x -> x * scale));
        }
        extreme.settle();

        for (double scale : scales) {
            List<float[]> queries = Embeddings.take(20, () -> Embeddings.map(data.get(), x -> x * scale));
            assertThat(extreme.recall(queries, SearchOptions.top(10).withEffort(150), _ -> true))
                    .as("queries of %s", scale)
                    .isGreaterThan(0.9);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "1, Q8, L2",
        "1, Q8, COSINE",
        "1, BIN, IP",
        "2, Q8, COSINE",
        "2, BIN, L2",
        "2, NOQUANT, IP",
        "3, Q8, L2",
        "3, BIN, COSINE"
    })
    void fewDimensionsWork(int dimensions, Quantization quantization, Metric metric) {
        TestIndex low = new TestIndex(kind, dimensions, metric, quantization);
        low.putAll("e", 8000, () -> data.gaussian(dimensions));
        low.settle();

        assertThat(low.recall(Embeddings.take(50, () -> data.gaussian(dimensions))))
                .isGreaterThan(quantization == Quantization.BIN ? 0.95 : 0.99);
    }

    @ParameterizedTest
    @EnumSource(Quantization.class)
    void theMostDimensionsWork(Quantization quantization) {
        TestIndex wide = new TestIndex(kind, 65_536, Metric.COSINE, quantization);
        wide.putAll("e", 20, () -> Embeddings.map(data.gaussian(65_536), x -> x > -1 ? 255 : 0));
        wide.settle();

        assertThat(TestIndex.names(wide.search(wide.oracle.vectors.get("e7"), WALK)))
                .hasSize(10)
                .startsWith("e7");
    }

    private double recall(List<float[]> queries) {
        return set.recall(queries, WALK, _ -> true);
    }
}
