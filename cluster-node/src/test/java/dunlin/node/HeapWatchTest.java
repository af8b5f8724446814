package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeapWatchTest {
    /** Fills its heap for good, and carries on through every error, as a node would. */
    public static final class Leak {
        private static final Deque<long[]> KEPT = new ConcurrentLinkedDeque<>();

        private Leak() {}

        public static void main(String[] arguments) {
            HeapWatch.start(Duration.ofMillis(500));
            while (true) {
                try {
                    KEPT.add(new long[1024]);
                } catch (OutOfMemoryError _) {
                    Thread.onSpinWait();
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"-XX:+UseSerialGC", "-XX:+UseG1GC"})
    void processWhoseHeapStaysFullSaysSoAndExits(String collector, @TempDir Path folder) throws Exception {
        Path log = folder.resolve("log");
        Process process = new ProcessBuilder(NodeProcess.javaCommand(
                        "-Xmx32m " + collector, System.getProperty("java.class.path"), Leak.class))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
            assertThat(Files.readString(log)).contains("Exiting, to be started again", "heap");
            assertThat(process.exitValue()).isEqualTo(1);
        } finally {
            process.destroyForcibly();
        }
    }
}
