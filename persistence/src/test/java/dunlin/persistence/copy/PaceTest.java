package dunlin.persistence.copy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaceTest {
    private final Pace pace = new Pace();

    @ParameterizedTest
    @CsvSource({"10, 128", "12800, 200", "1000000, 1024"})
    void overwritesGoInStepsOfASmallShareOfTheSet(int size, int elements) {
        pace.wrote(10, size, size);
        assertThat(pace.elements()).isEqualTo(elements);
    }

    @Test
    void onlyGrowthRestoresTheFullPace() {
        pace.wrote(100, 500, 500);
        pace.wrote(0, 500, 400);
        assertThat(pace.elements()).isEqualTo(128);
        pace.wrote(100, 400, 490);
        assertThat(pace.elements()).isEqualTo(Pace.FULL);
    }
}
