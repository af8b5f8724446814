package dunlin.kubernetes.plane;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** What a command has left: its exit status, and its standard output and standard error as one text. */
public record Exit(int status, String output) {
    static Exit of(ProcessBuilder command) throws IOException {
        return of(command, ControlPlane.PATIENCE);
    }

    /** Runs a command, and kills it if it outlasts the limit. */
    public static Exit of(ProcessBuilder command, Duration limit) throws IOException {
        Process process = command.redirectErrorStream(true).start();
        CompletableFuture.delayedExecutor(limit.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> kill(process));
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Exit(process.onExit().join().exitValue(), output.strip());
    }

    private static void kill(Process process) {
        if (process.isAlive()) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.toHandle().destroyForcibly();
        }
    }
}
