package dunlin.diskann.memory;

import java.util.function.Consumer;

/** Resizes regions on the writer's behalf, and collects the memory that readers may still be using. */
public final class Growth {
    private static final long LARGEST_STEP = 16 << 20;

    private final Runnable stopOtherWriters;
    private final Consumer<Runnable> retire;

    /**
     * @param stopOtherWriters runs before each change
     * @param retire takes an action to run once no reader can hold the old memory
     */
    public Growth(Runnable stopOtherWriters, Consumer<Runnable> retire) {
        this.stopOtherWriters = stopOtherWriters;
        this.retire = retire;
    }

    /** Makes the region at least this long, with 3% to spare so that growing is rare. */
    public void ensure(Region region, long length) {
        if (length > region.length()) {
            stopOtherWriters.run();
            retire.accept(region.grow(Math.max(length, region.length() + Math.min(length / 32, LARGEST_STEP))));
        }
    }

    public void replace(Region region, long length) {
        stopOtherWriters.run();
        retire.accept(region.replace(length));
    }

    /** Keeps only the start of a region, and gives the rest back. */
    public void shrink(Region region, long length) {
        if (length < region.length()) {
            stopOtherWriters.run();
            retire.accept(region.shrink(length));
        }
    }

    /** Moves the start of a region to new memory. Readers keep the old, and miss all that is written from now on. */
    public void detach(Region region, long length) {
        long old = region.address();
        replace(region, length);
        Memory.copy(old, region.address(), length);
    }
}
