package dunlin.diskann.index;

import dunlin.diskann.Workers;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Runs an index's background steps on the shared workers, on as many at once as there are. Any thread may call. */
public final class Upkeep {
    private final Workers workers;
    private final BooleanSupplier hasWork;
    private final Runnable step;
    private final AtomicInteger running = new AtomicInteger();

    public Upkeep(Workers workers, BooleanSupplier hasWork, Runnable step) {
        this.workers = workers;
        this.hasWork = hasWork;
        this.step = step;
    }

    /** Must follow anything that makes work. */
    public void wake() {
        int most = workers.threads();
        if (hasWork.getAsBoolean() && running.getAndUpdate(count -> Math.min(most, count + 1)) < most) {
            workers.executor().execute(this::run);
        }
    }

    private void run() {
        try {
            wake();
            step.run();
        } finally {
            running.decrementAndGet();
        }
        wake();
    }
}
