package dunlin.persistence;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * A periodic task that visits every set. With few sets it runs at each tick. With thousands it skips ticks, so that it takes
 * only a few percent of a core. One thread at a time may run it.
 */
final class Sweep implements Runnable {
    private static final int REST_PER_WORK = 30;

    /** Well under the lag at which a replica stops answering, which a sweep has to confirm. */
    private static final Duration LONGEST_REST = Duration.ofSeconds(2);

    private final Runnable task;
    private final LongSupplier nanos;
    private final LongSupplier cpuNanos;
    private long lastWork;
    private long restsUntil;

    Sweep(Runnable task) {
        this(task, System::nanoTime, ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime);
    }

    Sweep(Runnable task, LongSupplier nanos, LongSupplier cpuNanos) {
        this.task = task;
        this.nanos = nanos;
        this.cpuNanos = cpuNanos;
        restsUntil = nanos.getAsLong();
    }

    @Override
    public void run() {
        if (nanos.getAsLong() - restsUntil < 0) {
            return;
        }
        long before = cpuNanos.getAsLong();
        task.run();
        long work = cpuNanos.getAsLong() - before;
        // One costly run, such as the first with its classes to load, says nothing about the next.
        restsUntil = nanos.getAsLong() + Math.min(REST_PER_WORK * Math.min(work, lastWork), LONGEST_REST.toNanos());
        lastWork = work;
    }
}
