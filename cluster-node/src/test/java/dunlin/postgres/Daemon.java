package dunlin.postgres;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A server's process, which can be ended and started again, and ends with this JVM. Any thread may call. */
public final class Daemon {
    private final List<String> command = new ArrayList<>();
    private final Path log;
    private @Nullable Process process;

    public Daemon(Place place, Path log, String... words) {
        this.log = log;
        command.addAll(place.wrapper());
        if (System.getProperty("user.name").equals("root")) {
            // Neither PostgreSQL nor PgBouncer runs as root. The library of the embedded server does the same.
            command.addAll(List.of("unshare", "--user"));
        }
        command.addAll(List.of(words));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> end("QUIT")));
    }

    public synchronized void start() {
        try {
            process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sends a signal and waits for the end, unless it has ended already. */
    public synchronized void end(String signal) {
        signal(signal);
        if (process != null) {
            process.onExit().join();
        }
    }

    public synchronized void signal(String signal) {
        if (process != null && process.isAlive()) {
            try {
                new ProcessBuilder("sh", "-c", "kill -s " + signal + " " + process.pid())
                        .start()
                        .onExit()
                        .join();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** A condition that throws has not come true yet. */
    public static void awaitThat(String goal, Callable<Boolean> condition) {
        await(goal)
                .atMost(Duration.ofMinutes(2))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(25))
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .ignoreExceptions()
                .until(condition);
    }
}
