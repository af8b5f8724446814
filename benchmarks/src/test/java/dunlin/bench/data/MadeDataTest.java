package dunlin.bench.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MadeDataTest {
    private static final Table BASE = random(1024, 1);

    @Test
    void truthAgreesWithSortingEveryRow() {
        Table queries = random(5, 2);
        Truth truth = new Truth(BASE, queries);
        for (int query = 0; query < queries.size(); query++) {
            float[] vector = queries.row(query);
            int[] order = IntStream.range(0, BASE.size())
                    .boxed()
                    .sorted(Comparator.comparingDouble(row -> -IntStream.range(0, vector.length)
                            .mapToDouble(i -> vector[i] * BASE.row(row)[i])
                            .sum()))
                    .mapToInt(row -> row)
                    .toArray();
            assertThat(truth.recall(query, order)).isEqualTo(1);
            assertThat(truth.recall(query, Arrays.copyOfRange(order, 3, 13))).isEqualTo(0.7);
            assertThat(truth.recall(query, new int[] {order[0], order[0], -1, BASE.size()}))
                    .isEqualTo(0.1);
        }
    }

    @Test
    void smallBlendIsTheStartOfALargeOne() {
        assertThat(new Blend(BASE, 100).row(99)).isEqualTo(new Blend(BASE, 2048).row(99));
    }

    @Test
    void blendHoldsNoNearDuplicates() {
        Blend blend = new Blend(BASE, 2048);
        float[][] rows = IntStream.range(0, blend.size()).mapToObj(blend::row).toArray(float[][]::new);
        float closest = -1;
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < i; j++) {
                closest = Math.max(closest, Geometry.dot(rows[i], rows[j]));
            }
        }
        assertThat(closest).isLessThan(0.85f);
    }

    @Test
    void baseThatWouldRepeatAPairIsRefused() {
        assertThatThrownBy(() -> new Blend(BASE, 2049)).hasMessageContaining("at most 2048");
    }

    private static Table random(int size, long seed) {
        var random = new SplittableRandom(seed);
        List<float[]> rows = new ArrayList<>();
        while (rows.size() < size) {
            float[] row = new float[131];
            for (int i = 0; i < row.length; i++) {
                row[i] = (float) random.nextGaussian();
            }
            Geometry.normalize(row);
            rows.add(row);
        }
        return new Table(rows);
    }
}
