package dunlin.bench.measure;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Samples some quantities in the background, and keeps the highest value of each. */
public final class Peaks {
    public interface Gauge {
        long[] read() throws IOException, InterruptedException;
    }

    public interface Work {
        void run() throws IOException, InterruptedException;
    }

    private Peaks() {}

    public static long[] during(Duration interval, Gauge gauge, Work work) throws IOException, InterruptedException {
        var done = new CountDownLatch(1);
        try (ExecutorService sampler = Executors.newSingleThreadExecutor()) {
            Future<long[]> sampled = sampler.submit(() -> sample(interval, gauge, done));
            try {
                work.run();
            } finally {
                done.countDown();
            }
            return sampled.get();
        } catch (ExecutionException e) {
            throw new BenchFailure("sampling failed: " + e.getCause(), e);
        }
    }

    private static long[] sample(Duration interval, Gauge gauge, CountDownLatch done)
            throws IOException, InterruptedException {
        long[] peaks = gauge.read();
        boolean last;
        do {
            last = done.await(interval.toMillis(), TimeUnit.MILLISECONDS);
            long[] now = gauge.read();
            Arrays.setAll(peaks, i -> Math.max(peaks[i], now[i]));
        } while (!last);
        return peaks;
    }
}
