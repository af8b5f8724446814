package dunlin.diskann.index.ivf;

import dunlin.diskann.index.StepLock;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What a worker computes a {@link Task} with. */
record Workbench(StepLock steps, Supplier<Directory> latest, Points points) {
    /** So many points stay in the cache while the centroids pass by. */
    static final int BATCH = 32;

    /** Runs a short action while no memory moves, and tells whether it did. */
    boolean with(Consumer<Directory> action) {
        return steps.shared(() -> action.accept(latest.get()));
    }
}
