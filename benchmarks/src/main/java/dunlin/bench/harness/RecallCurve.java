package dunlin.bench.harness;

import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Spread;
import java.util.concurrent.atomic.AtomicInteger;

/** Speed at a given recall, read off between the two efforts around it. */
public final class RecallCurve {
    public static final double TARGET = 0.95;

    private static final int MOST_EFFORT = 4000;
    private static final int ROUNDS = 3;

    public record Point(double effort, double recall, double queriesPerSecond) {}

    private RecallCurve() {}

    /** Raises EF until recall reaches the target, then times the last two. If it never does, gives the last. */
    public static Point measure(Clients clients, String key, Truth truth, Vectors timed, int seconds, Report report)
            throws InterruptedException {
        int low = Truth.COUNT;
        int high = low;
        double highRecall = clients.recall(key, truth, high);
        double lowRecall = highRecall;
        while (highRecall < TARGET && high < MOST_EFFORT) {
            low = high;
            lowRecall = highRecall;
            high = high * 7 / 5;
            highRecall = clients.recall(key, truth, high);
        }
        var cursor = new AtomicInteger();
        // Not counted: the JVM compiles the search, and the page cache settles.
        clients.queriesPerSecond(key, timed, cursor, high, 5 * seconds);
        double[] lowRates = new double[ROUNDS];
        double[] highRates = new double[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            lowRates[round] = clients.queriesPerSecond(key, timed, cursor, low, seconds);
            highRates[round] = clients.queriesPerSecond(key, timed, cursor, high, seconds);
        }
        return interpolate(point(low, lowRecall, lowRates, report), point(high, highRecall, highRates, report), TARGET);
    }

    /** Linear in recall and in the logarithms of effort and speed. It never reaches beyond the two points. */
    static Point interpolate(Point low, Point high, double recall) {
        if (low.recall() >= recall) {
            return low;
        }
        if (high.recall() <= recall) {
            return high;
        }
        double share = (recall - low.recall()) / (high.recall() - low.recall());
        return new Point(
                low.effort() * Math.pow(high.effort() / low.effort(), share),
                recall,
                low.queriesPerSecond() * Math.pow(high.queriesPerSecond() / low.queriesPerSecond(), share));
    }

    private static Point point(int effort, double recall, double[] rates, Report report) {
        Spread rate = Spread.of(rates);
        report.line(
                "  EF %d: recall@10 %.4f, %,.0f queries/s (%,.0f to %,.0f)",
                effort, recall, rate.median(), rate.least(), rate.most());
        return new Point(effort, recall, rate.median());
    }
}
