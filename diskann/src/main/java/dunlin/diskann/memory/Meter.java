package dunlin.diskann.memory;

/**
 * Hears what a read costs while it runs, and may stop it by throwing from any method. A read that is stopped leaves its
 * set as it was. The meter belongs to the thread, so the reads of a snapshot take no argument for it.
 */
public interface Meter {
    /** The meter of the read that this thread is running, if it has one. */
    ScopedValue<Meter> OF_THREAD = ScopedValue.newInstance();

    /** Stops nothing. */
    Meter NONE = new Meter() {
        @Override
        public void work(long components) {}

        @Override
        public void keep(long bytes) {}

        @Override
        public void borrow(long bytes) {}
    };

    static Meter current() {
        return OF_THREAD.orElse(NONE);
    }

    /** The read goes on with work that takes about as long as reading this many components of vectors. */
    void work(long components);

    /** The read is about to copy this many more bytes to the heap, as its result. */
    void keep(long bytes);

    /** The read is about to use this much heap in all, besides its result, and no longer than it runs. */
    void borrow(long bytes);
}
