package dunlin.bench.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RelevanceTest {
    @Test
    void recordsGoByTheirPlaceAndMayBeEmpty() {
        assertThat(RelevanceBenchmark.abstracts(
                        ".I 001\n.T\nwings\n.W\nwings and\n tails\n.I 004\n.T\n.W\n.I 009\r\n.W\r\nlift\r\n"))
                .containsExactly("wings and tails", "", "lift");
    }

    @Test
    void gainIsDiscountedByRankAndScaledByTheBestOrder() {
        Map<Integer, Integer> gains = RelevanceBenchmark.gains(List.of("1 7 1", "1  8 4 ", "1 9 -1", ""))
                .get(1);
        assertThat(RelevanceBenchmark.ndcg(List.of(7, 8, 9), gains)).isEqualTo(1);
        assertThat(RelevanceBenchmark.ndcg(List.of(8, 9, 7), gains)).isCloseTo(3 / 4.63093, within(1e-5));
    }
}
