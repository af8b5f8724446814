package dunlin.actors.residency;

import dunlin.diskann.memory.Meter;
import dunlin.load.RequestScope;
import java.util.function.Supplier;

/** Holds one run of a read to its request's deadline and to the heap's budget. For one thread. */
public final class ReadMeter implements Meter {
    /** In components. The clock is read once for each such step. */
    private static final long STEP = 1 << 18;

    private static final long MOST_BRIEF_WORK = 16 << 20;
    private static final long MOST_BRIEF_BYTES = 1 << 20;

    /** Working memory up to this size is the thread's own, and needs no reservation. */
    private static final long FREE_BYTES = 256 << 10;

    private final RequestScope scope;
    private final Mode mode;
    private long reserved;
    private long kept;
    private long borrowed;
    private long work;
    private long spent;

    /** What a read may do where it runs. */
    public enum Mode {
        /** On an I/O thread. It is {@link Postponed} if it turns out to be slow or large. */
        BRIEF,
        /** In its client's turn. It is {@link Postponed} if the heap has no room. */
        PATIENT,
        /** Among the writes of a batch, where it cannot be run again. It is refused if the heap has no room. */
        ONCE
    }

    /** The read holds nothing now, and should run again in its client's turn, once it has reserved these bytes. */
    public static final class Postponed extends RuntimeException {
        public final long bytes;

        private Postponed(long bytes) {
            super(null, null, false, false);
            this.bytes = bytes;
        }
    }

    private ReadMeter(RequestScope scope, Mode mode, long reserved) {
        this.scope = scope;
        this.mode = mode;
        this.reserved = reserved;
    }

    /**
     * Runs a read, and leaves the scope holding what its result takes.
     *
     * @param reserved the bytes that the scope holds for this read already
     */
    public static Object run(RequestScope scope, Mode mode, long reserved, Supplier<?> read) {
        if (mode == Mode.ONCE) {
            // A transaction may have very many reads that are each too short to look at the clock.
            scope.startRead();
        }
        ReadMeter meter = new ReadMeter(scope, mode, reserved);
        long kept = 0;
        try {
            Object result = ScopedValue.where(OF_THREAD, meter).call(read::get);
            kept = meter.kept;
            return result;
        } finally {
            if (meter.reserved > kept) {
                scope.memory().release(meter.reserved - kept);
            }
        }
    }

    @Override
    public void work(long components) {
        work += components;
        if (work - spent >= STEP) {
            scope.spend(work - spent);
            spent = work;
            if (mode == Mode.BRIEF && work > MOST_BRIEF_WORK) {
                throw new Postponed(0);
            }
        }
    }

    @Override
    public void keep(long bytes) {
        kept += bytes * scope.copies();
        reserve();
    }

    @Override
    public void borrow(long bytes) {
        if (bytes > Math.max(borrowed, FREE_BYTES)) {
            // With some to spare, since it is likely to grow, and a read that has to wait starts again.
            borrowed = bytes + bytes / 4;
            reserve();
        }
    }

    private void reserve() {
        long needed = kept + borrowed;
        if (needed <= reserved) {
            return;
        }
        if (mode == Mode.ONCE) {
            scope.memory().add(needed - reserved);
        } else if ((mode == Mode.BRIEF && needed > MOST_BRIEF_BYTES)
                || !scope.memory().tryAdd(needed - reserved)) {
            throw new Postponed(needed);
        }
        reserved = needed;
    }
}
