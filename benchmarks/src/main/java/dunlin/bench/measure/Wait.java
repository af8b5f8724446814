package dunlin.bench.measure;

import java.io.IOException;

/** Polls until something holds. */
public final class Wait {
    private static final int PATIENCE_SECONDS = 90;
    private static final int INTERVAL_MILLIS = 50;

    public interface Condition {
        boolean holds() throws IOException, InterruptedException;
    }

    private Wait() {}

    /** A question that fails is asked again, since a cluster that is settling may refuse it. */
    public static void until(String what, Condition condition) throws InterruptedException {
        until(what, PATIENCE_SECONDS, condition);
    }

    public static void until(String what, int seconds, Condition condition) throws InterruptedException {
        Stopwatch watch = Stopwatch.start();
        String lastFailure = "";
        while (watch.seconds() < seconds) {
            try {
                if (condition.holds()) {
                    return;
                }
            } catch (IOException e) {
                lastFailure = "; the last failure was " + e;
            }
            Thread.sleep(INTERVAL_MILLIS);
        }
        throw new BenchFailure("waited " + seconds + " s in vain until " + what + lastFailure);
    }
}
