package dunlin.bench.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dunlin.bench.harness.RecallCurve.Point;
import dunlin.bench.measure.Spread;
import org.junit.jupiter.api.Test;

class RecallCurveTest {
    private static final Point LOW = new Point(10, 0.90, 8000);
    private static final Point HIGH = new Point(160, 0.98, 500);

    @Test
    void interpolatesOnALogarithmicScale() {
        Point point = RecallCurve.interpolate(LOW, HIGH, 0.92);
        assertThat(point.recall()).isEqualTo(0.92);
        assertThat(point.effort()).isCloseTo(20, within(1e-6));
        assertThat(point.queriesPerSecond()).isCloseTo(4000, within(1e-6));
    }

    @Test
    void claimsNothingBeyondWhatWasMeasured() {
        assertThat(RecallCurve.interpolate(LOW, HIGH, 0.5)).isEqualTo(LOW);
        assertThat(RecallCurve.interpolate(LOW, HIGH, 0.99)).isEqualTo(HIGH);
        assertThat(RecallCurve.interpolate(HIGH, HIGH, 0.98)).isEqualTo(HIGH);
    }

    @Test
    void medianIsTheMiddleOfOddAndEvenCounts() {
        assertThat(Spread.of(9, 1, 2)).isEqualTo(new Spread(1, 2, 9));
        assertThat(Spread.of(9, 1, 2, 4)).isEqualTo(new Spread(1, 3, 9));
    }
}
