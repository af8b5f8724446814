package dunlin.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs the system's tools. */
public final class Shell {
    private Shell() {}

    public static void run(List<String> wrapper, String... words) {
        List<String> command = Stream.concat(wrapper.stream(), Stream.of(words)).toList();
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new IllegalStateException(String.join(" ", command) + ": " + output.strip());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Does nothing to a process that has ended. */
    public static void signal(long pid, String name) {
        run(List.of(), "sh", "-c", "kill -s " + name + " " + pid + " || ! kill -0 " + pid);
    }

    public static void delete(Path folder) {
        if (Files.exists(folder)) {
            run(List.of(), "rm", "-rf", "--", folder.toString());
        }
    }
}
