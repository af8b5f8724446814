package dunlin.diskann.index;

import dunlin.diskann.Workers;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Runs an index's background steps on the shared workers, on as many at once as there are. Any thread may call. */
public final class Upkeep {
    private final Workers workers;
    private final BooleanSupplier hasWork;
    private final Runnable step;
    private final Runnable onFailure;
    private final AtomicInteger running = new AtomicInteger();

    /** @param onFailure runs when a step has thrown, before the failure goes on to the worker */
    public Upkeep(Workers workers, BooleanSupplier hasWork, Runnable step, Runnable onFailure) {
        this.onFailure = onFailure;
        this.workers = workers;
        this.hasWork = hasWork;
        this.step = step;
    }

    /** Must follow anything that makes work. */
    public void wake() {
        int most = workers.threads();
        if (hasWork.getAsBoolean() && running.getAndUpdate(count -> Math.min(most, count + 1)) < most) {
            try {
                workers.executor().execute(this::run);
            } catch (RuntimeException | Error e) {
                running.decrementAndGet();
                throw e;
            }
        }
    }

    private void run() {
        try {
            try {
                wake();
                step.run();
            } finally {
                running.decrementAndGet();
            }
            wake();
        } catch (RuntimeException | Error e) {
            onFailure.run();
            throw e;
        }
    }
}
