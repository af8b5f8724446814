package dunlin.bench.harness;

import dunlin.bench.harness.RecallCurve.Point;
import dunlin.bench.measure.Report;
import dunlin.bench.measure.Spread;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Queries a second against recall, for one contender at rising efforts. */
public record Curve(String label, List<Point> points) {
    public static final List<Double> RECALLS = List.of(0.95, 0.99);

    private static final List<Integer> EFFORTS = List.of(10, 14, 20, 28, 40, 56, 80, 112, 160, 240, 400, 800);

    public interface Gauge {
        double at(int effort) throws IOException, InterruptedException;
    }

    public record Contender(String label, Gauge recall, Gauge queriesPerSecond) {}

    /**
     * Raises each one's effort until it passes the last of {@link #RECALLS}, which also warms it up. Then they take turns
     * for some rounds, so that a slow spell of the machine hits all alike, and each point is its median.
     */
    public static List<Curve> measure(List<Contender> contenders, int rounds) throws IOException, InterruptedException {
        List<List<Double>> recalls = new ArrayList<>();
        for (Contender contender : contenders) {
            recalls.add(recalls(contender));
        }
        double[][][] rates = new double[contenders.size()][EFFORTS.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            for (int who = 0; who < contenders.size(); who++) {
                Gauge rate = contenders.get(who).queriesPerSecond();
                // Not counted: it takes the caches back from the one before.
                rate.at(EFFORTS.getFirst());
                for (int step = 0; step < recalls.get(who).size(); step++) {
                    rates[who][step][round] = rate.at(EFFORTS.get(step));
                }
            }
        }
        return IntStream.range(0, contenders.size())
                .mapToObj(who -> of(contenders.get(who).label(), recalls.get(who), rates[who]))
                .toList();
    }

    /** The best rate of any of the curves at a recall, or 0 if none reaches it. */
    public static double best(List<Curve> curves, double recall) {
        return curves.stream().mapToDouble(curve -> curve.rateAt(recall)).max().orElse(0);
    }

    /** 0 if it never reaches that recall. */
    public double rateAt(double recall) {
        for (int i = 0; i < points.size(); i++) {
            if (points.get(i).recall() >= recall) {
                return RecallCurve.interpolate(points.get(Math.max(0, i - 1)), points.get(i), recall)
                        .queriesPerSecond();
            }
        }
        return 0;
    }

    void print(Report report) {
        report.line("%s", label);
        for (Point point : points) {
            report.line(
                    "  EF %.0f: recall@10 %.4f, %,.0f queries/s",
                    point.effort(), point.recall(), point.queriesPerSecond());
        }
        for (double recall : RECALLS) {
            double rate = rateAt(recall);
            report.line(rate == 0 ? "  It never reaches recall %s" : "  At recall %s: %,.0f queries/s", recall, rate);
        }
    }

    private static List<Double> recalls(Contender contender) throws IOException, InterruptedException {
        List<Double> recalls = new ArrayList<>();
        do {
            recalls.add(contender.recall().at(EFFORTS.get(recalls.size())));
        } while (recalls.size() < EFFORTS.size() && recalls.getLast() < RECALLS.getLast());
        return recalls;
    }

    private static Curve of(String label, List<Double> recalls, double[][] rates) {
        return new Curve(
                label,
                IntStream.range(0, recalls.size())
                        .mapToObj(step -> new Point(
                                EFFORTS.get(step),
                                recalls.get(step),
                                Spread.of(rates[step]).median()))
                        .toList());
    }
}
