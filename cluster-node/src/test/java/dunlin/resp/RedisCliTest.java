package dunlin.resp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dunlin.node.NodeProcess;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedisCliTest {
    private final String key = Wire.freshKey();

    @BeforeAll
    static void requireRedisCli() {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, "redis-cli"))),
                "redis-cli is not installed");
    }

    private static List<String> run(String input, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                "redis-cli",
                "-h",
                "127.0.0.1",
                "-p",
                Integer.toString(NodeProcess.shared().respPort())));
        command.addAll(List.of(arguments));
        Process cli = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (OutputStream keyboard = cli.getOutputStream()) {
            keyboard.write(input.getBytes(UTF_8));
        }
        List<String> lines =
                new String(cli.getInputStream().readAllBytes(), UTF_8).lines().toList();
        assertThat(cli.waitFor()).as("%s", lines).isZero();
        return lines;
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "3"})
    void commandsAreReadFromStandardInput(String database) throws Exception {
        String script = "VADD KEY VALUES 2 1 0 a\nVADD KEY VALUES 2 0 1 \"b c\"\nVSIM KEY ELE a WITHSCORES\n";
        assertThat(run(script.replace("KEY", key), "-n", database)).containsExactly("1", "1", "a", "1", "b c", "0.5");
    }

    @Test
    void pipeModeLoadsASetThatScanModeFinds() throws Exception {
        String commands = IntStream.range(0, 300)
                .mapToObj(i -> "VADD " + key + " VALUES 2 1 " + i + " e" + i + "\r\n")
                .collect(Collectors.joining());
        assertThat(run(commands, "--pipe")).contains("errors: 0, replies: 300");
        assertThat(run("", "--scan", "--pattern", key)).containsExactly(key);
        assertThat(run("", "-3", "--no-raw", "VISMEMBER", key, "e299")).containsExactly("(true)");
    }
}
