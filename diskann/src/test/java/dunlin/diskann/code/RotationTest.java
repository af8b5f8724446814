package dunlin.diskann.code;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dunlin.diskann.Vector;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RotationTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 64, 100, 384, 1023})
    void keepsLengths(int count) {
        double[] values = new Random(5).doubles(count).toArray();
        double before = Arrays.stream(values).map(x -> x * x).sum();
        Rotation.rotate(values, count, 7);

        assertThat(Arrays.stream(values).map(x -> x * x).sum()).isCloseTo(before, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(ints = {384, 513, 1023})
    void projectionKeepsAboutTheLengthOfEveryAxis(int count) {
        for (int axis = 0; axis < count; axis += 17) {
            float[] unit = new float[count];
            unit[axis] = 1;
            double squares = 0;
            for (float component : Rotation.project(Vector.of(unit), 128, 7).array()) {
                squares += component * component;
            }

            assertThat(squares).isBetween(0.5, 1.6);
        }
    }
}
