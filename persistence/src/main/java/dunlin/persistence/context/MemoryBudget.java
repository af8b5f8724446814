package dunlin.persistence.context;

import dunlin.diskann.memory.NoRoomException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;

/** The RAM that a node's sets may hold, beside the heap and the pages of files. Any thread may call. */
public final class MemoryBudget {
    private static final long LEAST_DEFAULT = 64 << 20;

    private final long limit;
    private final AtomicLong used = new AtomicLong();

    public MemoryBudget(long limit) {
        this.limit = limit;
    }

    public long limit() {
        return limit;
    }

    public long used() {
        return used.get();
    }

    /** Takes bytes, unless that would pass the limit. */
    void take(long bytes) {
        if (used.addAndGet(bytes) > limit && bytes > 0) {
            used.addAndGet(-bytes);
            throw new NoRoomException(
                    NoRoomException.Kind.MEMORY,
                    "the node is at its memory budget of " + limit + " bytes; delete something or raise --memory");
        }
    }

    /** Takes bytes whatever the limit, or with a negative number gives them back. */
    void adjust(long bytes) {
        used.addAndGet(bytes);
    }

    /** A share of the machine's memory, or the container's. It leaves the rest to the JVM, and to the page cache. */
    public static long defaultLimit() {
        long total = ManagementFactory.getPlatformMXBean(com.sun.management.OperatingSystemMXBean.class)
                .getTotalMemorySize();
        return Math.max(LEAST_DEFAULT, (total - Runtime.getRuntime().maxMemory()) / 5 * 3);
    }
}
