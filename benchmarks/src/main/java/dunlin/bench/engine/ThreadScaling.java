package dunlin.bench.engine;

import dunlin.bench.measure.Spread;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * What a second thread gains. A virtual machine's two cores can be halves of one real core for a minute at a time, so the
 * samples are spread over a run, and a loop that shares nothing is sampled beside the work, to show what the machine gave.
 */
final class ThreadScaling {
    private static final int SAMPLES_PER_ROUND = 10;
    private static final int LOOP_LENGTH = 1024;
    private static final int LOOP_PASSES = 2_000_000;

    private final List<Double> ofWork = new ArrayList<>();
    private final List<Double> ofLoop = new ArrayList<>();

    /** Takes a round of samples, of work that gives its own rate. */
    void sample(Callable<Double> work) throws InterruptedException {
        try (ExecutorService threads = Executors.newFixedThreadPool(2)) {
            for (int i = 0; i < SAMPLES_PER_ROUND; i++) {
                ofWork.add(gain(threads, work));
                ofLoop.add(gain(threads, ThreadScaling::loop));
            }
        } catch (ExecutionException e) {
            throw new IllegalStateException(e.getCause());
        }
    }

    double ofWork() {
        return median(ofWork);
    }

    double ofLoop() {
        return median(ofLoop);
    }

    private static double gain(ExecutorService threads, Callable<Double> work)
            throws InterruptedException, ExecutionException {
        double alone = threads.submit(work).get();
        double together = 0;
        for (Future<Double> rate : threads.invokeAll(List.of(work, work))) {
            together += rate.get();
        }
        return together / alone;
    }

    private static double loop() {
        int[] values = new int[LOOP_LENGTH];
        long start = System.nanoTime();
        for (int pass = 0; pass < LOOP_PASSES; pass++) {
            step(values, pass);
        }
        return (double) LOOP_PASSES / (System.nanoTime() - start);
    }

    private static void step(int[] values, int pass) {
        for (int i = 0; i < values.length; i++) {
            values[i] = values[i] * 3 + pass;
        }
    }

    private static double median(List<Double> gains) {
        return Spread.of(gains.stream().mapToDouble(Double::doubleValue).toArray())
                .median();
    }
}
