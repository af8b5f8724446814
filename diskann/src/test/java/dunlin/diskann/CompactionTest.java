package dunlin.diskann;

import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.memory.Namespace;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CompactionTest {
    private static final int SIZE = 6000;

    private final Random random = new Random(3);
    private final TestIndex set =
            new TestIndex(new IndexSettings(8, Metric.L2, Quantization.Q8, IndexKind.GRAPH, 8, 30), TestIndex.WORKERS);

    @Test
    void rowsAndCodesComeBackUnderReadersAndTheSetGrowsAgain() {
        set.putAll("e", SIZE, this::vector);
        set.settle();
        long full = rowsAndCodes();
        try (Snapshot before = set.index.snapshot()) {
            set.removeAll(IntStream.range(0, SIZE)
                    .filter(i -> i % 5 != 0)
                    .mapToObj(i -> "e" + i)
                    .toList());
            assertThat(before.search(Vector.of(vector()), SearchOptions.top(SIZE)))
                    .hasSize(SIZE);
        }
        do {
            assertThat(set.search(vector(), SearchOptions.top(10).withEffort(20)))
                    .hasSize(10);
        } while (!set.index.isSettled());
        set.settle();
        assertThat(rowsAndCodes()).isLessThan(full / 3);
        assertThat(recall()).isGreaterThan(0.97);

        set.reopen();
        set.putAll("new", SIZE / 2, this::vector);
        set.settle();
        assertThat(recall()).isGreaterThan(0.97);
    }

    private double recall() {
        return set.recall(
                Stream.generate(this::vector).limit(50).toList(),
                SearchOptions.top(10).withEffort(40),
                _ -> true);
    }

    private long rowsAndCodes() {
        return set.storage.region(Namespace.ADJACENCY).length()
                + set.storage.region(Namespace.CODES).length();
    }

    private float[] vector() {
        float[] components = new float[8];
        for (int i = 0; i < components.length; i++) {
            components[i] = random.nextFloat();
        }
        return components;
    }
}
