package dunlin.node;

import dunlin.node.log.Logging;
import dunlin.node.settings.Addresses;
import dunlin.persistence.StartFailure;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node in a JVM of its own. A thread passes its output on, and starts it again whenever it exits. */
final class ChildNode {
    private static final Logger LOG = LoggerFactory.getLogger(ChildNode.class);
    private static final long FIRST_WAIT_SECONDS = 1;
    private static final long LONGEST_WAIT_SECONDS = 16;

    /** @param flags those of {@code serve} */
    record Plan(String name, Addresses addresses, List<String> flags, Map<String, String> variables) {}

    /** How one process ended. */
    private record Exit(boolean wasReady, int status, String cause) {}

    private final Plan plan;
    private final PrintStream out;
    private final CompletableFuture<Void> started = new CompletableFuture<>();
    private final CompletableFuture<Void> startFailure = new CompletableFuture<>();
    private final CompletableFuture<Boolean> stopping = new CompletableFuture<>();
    private final CompletableFuture<Boolean> endedCleanly = new CompletableFuture<>();
    private volatile @Nullable Process process;

    ChildNode(Plan plan, PrintStream out) {
        this.plan = plan;
        this.out = out;
    }

    void start() {
        Thread.ofPlatform().name(plan.name()).daemon().start(() -> endedCleanly.complete(supervise()));
    }

    Plan plan() {
        return plan;
    }

    long pid() {
        Process current = process;
        return current == null ? 0 : current.pid();
    }

    /** Completes when the node is first ready. */
    CompletableFuture<Void> started() {
        return started;
    }

    /** Fails with a {@link StartFailure} if the node ends before it is first ready, and otherwise never completes. */
    CompletableFuture<Void> startFailure() {
        return startFailure;
    }

    /** Sends SIGTERM, and starts no further process. */
    synchronized void stop() {
        stopping.complete(true);
        if (process != null) {
            // Process.destroy would also close the pipes, and lose the last lines.
            process.toHandle().destroy();
        }
    }

    /** Waits after {@link #stop}, and tells whether the node stopped cleanly. */
    boolean awaitEnd() {
        boolean clean = await(endedCleanly, ChildMain.STOP_PATIENCE);
        Process current = process;
        if (current != null && current.isAlive()) {
            LOG.error("{} did not stop, and is killed", plan.name());
            current.destroyForcibly().onExit().join();
        }
        return clean;
    }

    private boolean supervise() {
        long seconds = FIRST_WAIT_SECONDS;
        do {
            Exit exit = runOnce();
            if (stopping.isDone()) {
                boolean clean = exit.status() == 0 || !exit.wasReady();
                if (!clean) {
                    LOG.error("{} did not stop cleanly: {}", plan.name(), exit.cause());
                }
                return clean;
            }
            if (!started.isDone()) {
                startFailure.completeExceptionally(new StartFailure(plan.name() + " did not start: " + exit.cause()));
                return true;
            }
            seconds = exit.wasReady() ? FIRST_WAIT_SECONDS : Math.min(2 * seconds, LONGEST_WAIT_SECONDS);
            LOG.warn("{} starts again in {} s: {}", plan.name(), seconds, exit.cause());
        } while (!await(stopping, Duration.ofSeconds(seconds)));
        return true;
    }

    private Exit runOnce() {
        try {
            Process child = launch();
            return child == null ? new Exit(false, 0, "it was stopped") : follow(child);
        } catch (IOException e) {
            return new Exit(false, 1, String.valueOf(e.getMessage()));
        }
    }

    private synchronized @Nullable Process launch() throws IOException {
        if (stopping.isDone()) {
            return null;
        }
        process = ChildMain.launch(plan.flags(), plan.variables());
        return process;
    }

    /** The node's banner and its last word are held back, since the cluster gives both in its own lines. */
    private Exit follow(Process child) throws IOException {
        boolean ready = false;
        String cause = null;
        try (BufferedReader lines = child.inputReader(out.charset())) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                switch (ChildLine.of(plan.name(), line, Logging.format())) {
                    case ChildLine.Ready _ -> {
                        ready = true;
                        if (!started.complete(null)) {
                            LOG.info("{} is ready again, with PID {}", plan.name(), child.pid());
                        }
                    }
                    case ChildLine.Address _ -> {}
                    case ChildLine.Refusal refusal -> cause = refusal.cause();
                    case ChildLine.Logged logged -> out.println(logged.text());
                }
            }
        } catch (IOException e) {
            child.destroyForcibly();
            throw e;
        }
        int status = child.onExit().join().exitValue();
        return new Exit(ready, status, cause == null ? "it exited with status " + status : cause);
    }

    /** False if the time runs out. */
    private static boolean await(CompletableFuture<Boolean> event, Duration limit) {
        return event.copy()
                .completeOnTimeout(false, limit.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
