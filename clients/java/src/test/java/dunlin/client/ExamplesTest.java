package dunlin.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each example of the manual prints what its comments say. */
class ExamplesTest {
    static Stream<String> examples() throws IOException {
        return groups("(?s)```java\n(.*?)```", Files.readString(Path.of("../../docs/java.md")));
    }

    @ParameterizedTest(name = "example {index}")
    @MethodSource("examples")
    void examplePrintsWhatItSays(String source, @TempDir Path folder) throws IOException, InterruptedException {
        Path file = Files.writeString(folder.resolve("Example.java"), source);
        Process java = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        file.toString())
                .redirectError(folder.resolve("errors").toFile())
                .start();
        String output = new String(java.getInputStream().readAllBytes(), UTF_8);
        assertThat(java.waitFor())
                .as(Files.readString(folder.resolve("errors")))
                .isZero();
        assertThat(output.lines())
                .containsExactlyElementsOf(
                        groups("println\\(.* // (.*)", source).toList());
    }

    private static Stream<String> groups(String pattern, String text) {
        return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1));
    }
}
