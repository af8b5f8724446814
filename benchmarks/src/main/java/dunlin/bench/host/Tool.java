package dunlin.bench.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import dunlin.bench.measure.BenchFailure;
import java.io.IOException;
import java.io.InputStream;

/** Runs a program to its end. */
public final class Tool {
    private Tool() {}

    public static String output(String... command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (InputStream in = process.getInputStream()) {
            String output = new String(in.readAllBytes(), UTF_8);
            if (process.waitFor() != 0) {
                throw new BenchFailure(command[0] + " failed: " + output.strip());
            }
            return output;
        }
    }
}
