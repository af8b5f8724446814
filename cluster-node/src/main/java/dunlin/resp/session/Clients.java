package dunlin.resp.session;

import dunlin.service.Limits;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** The connected clients, and what is counted across them. Any thread may call. */
public final class Clients {
    private final int maxConnections;
    private final Set<Session> connected = ConcurrentHashMap.newKeySet();
    private final AtomicLong lastId = new AtomicLong();
    private final LongAdder rejected = new LongAdder();
    private final LongAdder commands = new LongAdder();

    private long markedAt = System.nanoTime();
    private long markedCommands;
    private long rate;

    public Clients(Limits limits) {
        maxConnections = limits.connections();
    }

    long nextId() {
        return lastId.incrementAndGet();
    }

    public synchronized boolean admit(Session session) {
        if (connected.size() >= maxConnections) {
            rejected.increment();
            return false;
        }
        connected.add(session);
        return true;
    }

    public void remove(Session session) {
        connected.remove(session);
    }

    void countCommand() {
        commands.increment();
    }

    public List<Session> connected() {
        return connected.stream().sorted(Comparator.comparingLong(Session::id)).toList();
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

    /** Commands per second between the last two calls that were a tenth of a second or more apart. */
    public synchronized long recentRate() {
        long now = System.nanoTime();
        if (now - markedAt >= TimeUnit.MILLISECONDS.toNanos(100)) {
            long total = commands.sum();
            rate = Math.round((total - markedCommands) * 1e9 / (now - markedAt));
            markedAt = now;
            markedCommands = total;
        }
        return rate;
    }
}
