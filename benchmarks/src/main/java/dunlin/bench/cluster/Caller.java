package dunlin.bench.cluster;

import dunlin.bench.driver.Clients;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** A connection that repeats a step on a thread of its own, carries on after errors, and keeps score. */
final class Caller {
    private static final Duration AFTER_ERROR = Duration.ofMillis(10);

    /** @param longestGap the most seconds that went by without a step that succeeded */
    record Score(int successes, int errors, String firstError, double longestGap) {
        Score and(Score other) {
            return new Score(
                    successes + other.successes,
                    errors + other.errors,
                    errors > 0 ? firstError : other.firstError,
                    Math.max(longestGap, other.longestGap));
        }

        String describeErrors() {
            return errors == 0 ? "no error" : errors + " errors, the first: " + firstError;
        }
    }

    private final Clients clients;
    private final boolean fromReplicas;
    private final Duration pause;
    private final Clients.Step<RespClient> step;
    private final Thread thread = Thread.ofPlatform().daemon().unstarted(this::run);
    private volatile boolean stopping;
    private volatile Score score = new Score(0, 0, "", 0);
    private Stopwatch sinceSuccess = Stopwatch.start();
    private int index;

    private Caller(Node node, boolean fromReplicas, Duration pause, Clients.Step<RespClient> step) {
        this.clients = node.clients(1);
        this.fromReplicas = fromReplicas;
        this.pause = pause;
        this.step = step;
    }

    static Caller start(Node node, Duration pause, Clients.Step<RespClient> step) {
        return new Caller(node, false, pause, step).begin();
    }

    static Caller startReadOnly(Node node, Duration pause, Clients.Step<RespClient> step) {
        return new Caller(node, true, pause, step).begin();
    }

    int successes() {
        return score.successes();
    }

    /** Lets the step in flight finish. */
    Score stop() throws InterruptedException {
        stopping = true;
        thread.join();
        return score;
    }

    static Score stop(List<Caller> callers) throws InterruptedException {
        callers.forEach(caller -> caller.stopping = true);
        var total = new Score(0, 0, "", 0);
        for (Caller caller : callers) {
            total = total.and(caller.stop());
        }
        return total;
    }

    private Caller begin() {
        thread.start();
        return this;
    }

    /** An error takes a new connection, since replies to a pipeline may be left on the old one. */
    private void run() {
        while (!stopping) {
            try (RespClient client = clients.connect()) {
                if (fromReplicas) {
                    client.readFromReplicas();
                }
                while (!stopping) {
                    step.run(client, index++);
                    score = score.and(new Score(1, 0, "", sinceSuccess.seconds()));
                    sinceSuccess = Stopwatch.start();
                    LockSupport.parkNanos(pause.toNanos());
                }
            } catch (IOException | RuntimeException e) {
                score = score.and(new Score(0, 1, String.valueOf(e.getMessage()), sinceSuccess.seconds()));
                LockSupport.parkNanos(AFTER_ERROR.toNanos());
            }
        }
    }
}
