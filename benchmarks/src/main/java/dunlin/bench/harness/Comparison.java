package dunlin.bench.harness;

import dunlin.bench.measure.Spread;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A benchmark that sets Dunlin's speed beside that of peers, which take turns with it. */
public abstract class Comparison extends Benchmark {
    /** The goals are set for text embeddings. On Fashion-MNIST they ask for no more than this. */
    private static final double FASHION_GOAL = 1.5;

    @Option(names = "--rounds", paramLabel = "N", description = "Turns that each takes. A figure is their median.")
    protected int rounds = 5;

    @Option(names = "--chart", paramLabel = "FILE", description = "Draws the curves there, as SVG.")
    @Nullable
    Path chart;

    /** Judges a rate by a peer's. A peer that never got there is outrun by any rate but 0. */
    protected void beats(String name, double ours, double theirs, double goal) {
        report.atLeast(name, ours == 0 ? 0 : ours / theirs, source.isFashion() ? Math.min(goal, FASHION_GOAL) : goal);
    }

    protected void show(String title, List<Curve> curves) {
        curves.forEach(curve -> curve.print(report));
        if (chart != null) {
            Chart.write(chart, title, curves);
        }
    }

    protected double median(String name, String unit, double[] samples) {
        Spread spread = Spread.of(samples);
        report.line("%s: %,.0f %s (%,.0f to %,.0f)", name, spread.median(), unit, spread.least(), spread.most());
        return spread.median();
    }
}
