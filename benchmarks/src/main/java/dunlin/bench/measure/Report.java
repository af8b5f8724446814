package dunlin.bench.measure;

import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints figures as they come, and remembers the goals that were missed. */
public final class Report {
    public static final double MIB = 1 << 20;

    private final List<String> missed = new ArrayList<>();

    @SuppressWarnings("AnnotateFormatMethod")
    public // The annotation is not worth a dependency.
    void line(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }

    public void atMost(String name, double figure, double goal) {
        judge(name, figure, "at most", goal, figure <= goal);
    }

    public void below(String name, double figure, double goal) {
        judge(name, figure, "below", goal, figure < goal);
    }

    public void atLeast(String name, double figure, double goal) {
        judge(name, figure, "at least", goal, figure >= goal);
    }

    /** Tells whether every goal was met. */
    public boolean finish() {
        line("%s", missed.isEmpty() ? "Every goal is met." : "MISSED: " + String.join("; ", missed));
        return missed.isEmpty();
    }

    private void judge(String name, double figure, String relation, double goal, boolean met) {
        line("%-6s  %s: %s (goal: %s %s)", met ? "met" : "MISSED", name, number(figure), relation, number(goal));
        if (!met) {
            missed.add(name);
        }
    }

    private static String number(double value) {
        return new DecimalFormat("#,##0.####", DecimalFormatSymbols.getInstance(Locale.ROOT)).format(value);
    }
}
