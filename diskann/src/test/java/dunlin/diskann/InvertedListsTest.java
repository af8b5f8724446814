package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.filter.Filter;
import dunlin.diskann.memory.Namespace;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the kinds with inverted lists must do beyond the tests that every kind passes. */
class InvertedListsTest {
    private static final int DIMENSIONS = 128;

    private final Embeddings data = new Embeddings(DIMENSIONS, 7);

    @ParameterizedTest
    @CsvSource({"IVF_PQ, COSINE", "IVF_PQ, L2", "IVF_PQ, IP", "SCANN, COSINE", "SCANN, IP"})
    void findsTheNearestWithAndWithoutAFilter(IndexKind kind, Metric metric) {
        TestIndex set = new TestIndex(kind, DIMENSIONS, metric, Quantization.Q8);
        for (int i = 0; i < 9000; i++) {
            double length = Math.exp(data.random.nextGaussian() / 2);
            set.put(i % 5 + "/" + i, "{\"group\":" + i % 5 + "}", Embeddings.map(data.get(), x -> x * length));
        }
        set.settle();

        List<float[]> queries = Embeddings.take(50, data);
        SearchOptions filtered = SearchOptions.top(10).withFilter(Filter.parse(Bytes.utf8(".group == 2"), 100, 10), 0);
        assertThat(set.recall(queries)).isGreaterThan(0.95);
        assertThat(set.recall(queries, filtered, name -> name.startsWith("2/"))).isGreaterThan(0.95);
        assertThat(set.recall(queries, SearchOptions.top(10).withEffort(600), _ -> true))
                .isGreaterThan(0.99);
    }

    @Test
    void smallSetHasNoListsAndNothingPending() {
        TestIndex set = new TestIndex(IndexKind.IVF_PQ, DIMENSIONS, Metric.L2, Quantization.Q8);
        set.putAll("e", 900, data);
        set.settle();

        assertThat(set.index.pending()).isZero();
        assertThat(set.storage.region(Namespace.CODES).length()).isZero();
    }

    @Test
    void listsFollowDocumentsThatDriftFarAway() {
        TestIndex set = new TestIndex(IndexKind.IVF_PQ, DIMENSIONS, Metric.L2, Quantization.Q8);
        List<float[]> queries = new ArrayList<>();
        for (int document = 0; document < 300; document++) {
            double offset = document * 10;
            float[] subject = Embeddings.map(data.gaussian(DIMENSIONS), x -> x + offset);
            set.putAll(document + "/", 40, () -> data.near(subject, 0.2));
            queries.add(data.near(subject, 0.2));
        }
        set.settle();

        assertThat(set.recall(queries.subList(200, 300))).isGreaterThan(0.98);
        assertThat(set.recall(queries.subList(0, 100))).isGreaterThan(0.98);
    }
}
