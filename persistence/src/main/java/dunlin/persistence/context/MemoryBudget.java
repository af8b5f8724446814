package dunlin.persistence.context;

import dunlin.diskann.memory.NoRoomException;
import java.util.concurrent.atomic.AtomicLong;

/** The RAM that a node's sets may hold, beside the heap and the pages of files. Any thread may call. */
public final class MemoryBudget {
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
}
