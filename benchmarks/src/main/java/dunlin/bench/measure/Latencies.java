package dunlin.bench.measure;

import java.util.stream.LongStream;

/** Percentiles of many durations, in milliseconds. */
public record Latencies(double median, double p99, double most) {
    public static Latencies ofNanos(LongStream samples) {
        long[] sorted = samples.sorted().toArray();
        return new Latencies(at(sorted, 50), at(sorted, 99), at(sorted, 100));
    }

    private static double at(long[] sorted, long percent) {
        return sorted[(int) Math.ceilDiv(percent * sorted.length, 100) - 1] / 1e6;
    }
}
