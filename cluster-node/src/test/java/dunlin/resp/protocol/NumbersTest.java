package dunlin.resp.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NumbersTest {

    private static double real(String text) {
        return Numbers.parseReal(("<" + text + ">").getBytes(UTF_8), 1, text.length() + 1);
    }

    private static long integer(String text) {
        return Numbers.parseInteger(("<" + text + ">").getBytes(UTF_8), 1, text.length() + 1);
    }

    @Property(seed = "21")
    void everyDoubleReadsBackAsItself(@ForAll long seed) {
        Random random = new Random(seed);
        for (double value : new double[] {
            Double.longBitsToDouble(random.nextLong()),
            (float) random.nextGaussian() * Math.pow(10, random.nextInt(-9, 22))
        }) {
            assertThat(Double.valueOf(real(Numbers.format(value)))).isEqualTo(Double.valueOf(value));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0",
                "-0",
                "3",
                "-4",
                "0.5",
                "0.0005",
                "123456790528",
                "0.10000000149011612",
                "6.009340286254883e-4",
                "1e-7",
                "1e+21",
                "12345.5",
                "inf",
                "-inf"
            })
    void doublesAreWrittenAsRedisWritesThem(String text) {
        assertThat(Numbers.format(real(text))).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({"+1,1", ".5,0.5", "1.,1", "-2.5E-1,-0.25", "0x10,16", "0x1f,31", "0x1p3,8", "0e5,0", "Infinity,Infinity"
    })
    void realsTakeTheFormsOfC(String text, double value) {
        assertThat(real(text)).isEqualTo(value);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " 1", "1 ", "1f", "1d", "1e", ".", "x", "nan", "NaN", "1e999", "1e-999", "1,5"})
    void otherRealsAreRefused(String text) {
        assertThat(real(text)).isNaN();
    }

    @Property(seed = "22")
    void everyIntegerReadsBackAsItself(@ForAll long value) {
        assertThat(integer(Long.toString(value))).isEqualTo(value);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-", "+1", "01", "-0", "1.0", " 1", "9223372036854775808", "18446744073709551617"})
    void integersHaveOneSpelling(String text) {
        assertThat(integer(text)).isEqualTo(Numbers.NOT_AN_INTEGER);
    }
}
