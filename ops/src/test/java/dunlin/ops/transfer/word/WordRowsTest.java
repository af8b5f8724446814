package dunlin.ops.transfer.word;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.diskann.Vector;
import dunlin.ops.transfer.Reading;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WordRowsTest {
    private static final String WORDS = "the 0.5 -1\n, 1 2\n\" 3 4\n1984 5 6\n. . . 7 8\n";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {WORDS, "5 2\n" + WORDS, "\uFEFF5 2 \r\n\r\n" + WORDS + "\n"})
    void anyTokenIsAWord(String text) throws IOException {
        assertThat(Reading.of(folder.resolve("words.txt"), text).rows())
                .containsExactly(
                        "the [0.5, -1.0]", ", [1.0, 2.0]", "\" [3.0, 4.0]", "1984 [5.0, 6.0]", ". . . [7.0, 8.0]");
    }

    @Test
    void countThatDoesNotHoldIsRefused() {
        Path file = folder.resolve("words.vec");
        assertThat(Reading.refusal(file, "6 2\n" + WORDS)).contains("ends after 5 words", "states 6");
        assertThat(Reading.refusal(file, "4 2\n" + WORDS)).contains("line 6", "more words");
    }

    @ParameterizedTest
    @ValueSource(strings = {"short 1", "long 1 2 3", "bare", "bad 1 x"})
    void badLineIsNamed(String line) {
        assertThat(Reading.refusal(folder.resolve("words.txt"), WORDS + line)).contains("words.txt, line 6");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\n"})
    void binaryWordsAreToldFromTextByTheirContent(String lineEnd) throws IOException {
        var out = new ByteArrayOutputStream();
        out.write("2 2\nthé ".getBytes(UTF_8));
        out.write(Vector.of(0.5f, Float.intBitsToFloat(0x3f0a200a)).toLittleEndian());
        out.write((lineEnd + "7 ").getBytes(UTF_8));
        out.write(Vector.of(1, 2).toLittleEndian());
        byte[] bytes = out.toByteArray();
        for (String name : List.of("words.bin", "words.w2v", "words")) {
            assertThat(Reading.of(folder.resolve(name), bytes).rows())
                    .containsExactly("thé [0.5, 0.5395514]", "7 [1.0, 2.0]");
            assertThat(Reading.of(folder.resolve(name), "1 2\nthe 1 2\n").rows())
                    .containsExactly("the [1.0, 2.0]");
        }
        assertThat(Reading.refusal(folder.resolve("words.bin"), Arrays.copyOf(bytes, bytes.length - 1)))
                .contains("row 1", "cut short");
    }
}
