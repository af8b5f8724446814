package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LayersTest {
    private static final int SIZE = 5000;

    @ParameterizedTest
    @ValueSource(ints = {4, 24})
    void eachLayerHasAboutOneInMOfTheNodesBelowAndLinksOnlyThose(int m) {
        Embeddings data = new Embeddings(24, m);
        TestIndex set = new TestIndex(
                new IndexSettings(24, Metric.L2, Quantization.Q8, IndexKind.HNSW, m, 40), TestIndex.WORKERS);
        set.putAll("e", SIZE + 1000, data);
        set.settle();
        set.removeAll(IntStream.range(SIZE, SIZE + 1000).mapToObj(i -> "e" + i).toList());
        set.reopen();
        set.settle();

        try (Snapshot snapshot = set.index.snapshot()) {
            Map<String, List<List<Hit>>> layers = set.oracle.vectors.keySet().stream()
                    .collect(Collectors.toMap(
                            name -> name,
                            name -> snapshot.layers(Bytes.utf8(name)).orElseThrow()));
            int fanOut = Integer.highestOneBit(m);
            for (int layer = 1; layer <= 2; layer++) {
                int own = layer;
                List<List<Hit>> rows = layers.values().stream()
                        .filter(all -> all.size() > own)
                        .map(all -> all.get(own))
                        .toList();
                assertThat((double) rows.size()).isCloseTo(SIZE / Math.pow(fanOut, layer), within(3.0));
                assertThat(rows)
                        .allMatch(row -> !row.isEmpty()
                                && TestIndex.names(row).stream()
                                        .allMatch(name -> layers.get(name).size() > own));
            }
            assertThat(snapshot.topLayer())
                    .isEqualTo(
                            layers.values().stream().mapToInt(List::size).max().orElseThrow() - 1);
        }
        assertThat(set.recall(Embeddings.take(50, data))).isGreaterThan(0.97);
    }
}
