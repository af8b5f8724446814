package dunlin.resp.session;

import dunlin.resp.protocol.OutputBudget;
import dunlin.service.Limits;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** The connected clients, and the limits that hold across them. Any thread may call. */
public final class Clients {
    /** The bytes of requests that any connection may hold, whatever the others do. */
    private static final long ALLOWANCE_BYTES = 2 << 20;

    /** Well below where the service refuses writes, even where each byte of a request becomes a float. */
    private static final long MAX_WRITING_BYTES = Runtime.getRuntime().maxMemory() / 16;

    private final int maxConnections;
    private final OutputBudget output;
    private final long maxHeldBytes;
    private final Map<Session, AtomicLong> held = new ConcurrentHashMap<>();
    private final AtomicLong heldBytes = new AtomicLong();
    private final AtomicLong writingBytes = new AtomicLong();
    private final AtomicLong lastId = new AtomicLong();
    private final LongAdder rejected = new LongAdder();
    private final LongAdder commands = new LongAdder();

    public Clients(Limits limits) {
        maxConnections = limits.connections();
        output = new OutputBudget(limits.outputBytes());
        maxHeldBytes = Math.max(Runtime.getRuntime().maxMemory() / 4, 2L * limits.requestBytes());
    }

    long nextId() {
        return lastId.incrementAndGet();
    }

    public synchronized boolean admit(Session session) {
        if (held.size() >= maxConnections) {
            rejected.increment();
            return false;
        }
        held.put(session, new AtomicLong());
        return true;
    }

    public void remove(Session session) {
        hold(session, 0);
        held.remove(session);
    }

    /**
     * Notes the bytes of unfinished requests that a client holds. Each is within its limit, but many together could
     * fill the heap.
     *
     * @return false if the client has asked for more than there is; it must then let go
     */
    public boolean hold(Session session, long bytes) {
        AtomicLong share = held.get(session);
        long excess = Math.max(0, bytes - ALLOWANCE_BYTES);
        if (share == null || share.get() == excess) {
            return true;
        }
        long growth = excess - share.getAndSet(excess);
        return heldBytes.addAndGet(growth) <= maxHeldBytes || growth < 0;
    }

    public void countWriting(long change) {
        writingBytes.addAndGet(change);
    }

    /** Whether so many writes are in flight that each client should be slowed. */
    public boolean areCrowdedWithWrites() {
        return writingBytes.get() > MAX_WRITING_BYTES;
    }

    public OutputBudget output() {
        return output;
    }

    void countCommand() {
        commands.increment();
    }

    public List<Session> connected() {
        return held.keySet().stream()
                .sorted(Comparator.comparingLong(Session::id))
                .toList();
    }

    public long connectionsReceived() {
        return lastId.get();
    }

    public long connectionsRejected() {
        return rejected.sum();
    }

    public long commandsProcessed() {
        return commands.sum();
    }
}
