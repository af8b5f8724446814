package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.filter.Filter;
import dunlin.diskann.filter.Grouping;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How hard a search works when it is left to choose, and what a chosen effort promises. */
class EffortTest {
    private static final int DIMENSIONS = 128;
    private static final int SIZE = 8000;

    private final Embeddings data = new Embeddings(DIMENSIONS, 6);

    @ParameterizedTest
    @EnumSource(names = {"Q8", "BIN"})
    void queriesUnlikeTheDataFindTheirNeighbours(Quantization quantization) {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, quantization);
        set.putAll("e", SIZE, () -> data.near(data.get(), 0.3));
        set.settle();

        assertThat(set.recall(Embeddings.take(60, () -> data.gaussian(DIMENSIONS))))
                .isGreaterThan(0.97);
    }

    @ParameterizedTest
    @EnumSource(names = {"Q8", "BIN"})
    void innerProductLooksPastHugeDimensionsThatQueriesLack(Quantization quantization) {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.IP, quantization);
        set.putAll("e", SIZE, () -> {
            float[] vector = data.get();
            System.arraycopy(data.near(new float[3], 15), 0, vector, 0, 3);
            return vector;
        });
        set.settle();
        List<float[]> queries = Embeddings.take(60, data);
        queries.forEach(query -> System.arraycopy(new float[3], 0, query, 0, 3));

        assertThat(set.recall(queries)).isGreaterThan(0.97);
    }

    @Test
    void crowdThatBitsCannotOrderIsRankedWholeWhateverTheEffort() {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, Quantization.BIN);
        float[] subject = data.get();
        set.putAll("other", SIZE / 2, data);
        set.putAll("crowd", 300, () -> data.near(subject, 0.03));
        set.settle();

        assertThat(set.recall(
                        Embeddings.take(20, () -> data.near(subject, 0.03)),
                        SearchOptions.top(10).withEffort(20),
                        _ -> true))
                .isGreaterThan(0.97);
    }

    @ParameterizedTest
    @EnumSource(names = {"Q8", "BIN"})
    void searchesInStableOrderAgreeWhateverTheirCount(Quantization quantization) {
        TestIndex set = new TestIndex(DIMENSIONS, Metric.COSINE, quantization);
        for (int i = 0; i < SIZE; i++) {
            set.put("e" + i, "{\"lot\":" + i % 900 + "}", data.near(data.get(), 0.3));
        }
        set.settle();
        Grouping byLot = new Grouping(Filter.parse(Bytes.utf8(".lot"), 100, 10), 2);

        for (SearchOptions options :
                List.of(SearchOptions.top(1000), SearchOptions.top(1000).withGrouping(byLot))) {
            float[] query = data.gaussian(DIMENSIONS);
            List<String> all = TestIndex.names(set.search(query, options.withStableOrder()));
            for (int count = 1; count < 1000; count += 1 + count / 4) {
                assertThat(TestIndex.names(
                                set.search(query, options.withCount(count).withStableOrder())))
                        .isEqualTo(all.subList(0, count));
            }
        }
    }
}
