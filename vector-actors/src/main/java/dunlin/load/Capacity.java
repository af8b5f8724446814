package dunlin.load;

import dunlin.persistence.Pools;
import dunlin.service.Refusal;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** What all the requests of a node share: its heap, its threads for slow reads, and their time limit. Any thread may call. */
public final class Capacity {
    /** Longer than the wait for a set's owner, which has a more telling error, and shorter than HTTP's wait for an outcome. */
    public static final Duration DEFAULT_READ_TIMEOUT = Duration.ofSeconds(45);

    private static final Duration MOST_LAG = Duration.ofMillis(Long.getLong("dunlin.client-lag-millis", 10_000));
    private static final int MOST_SLOW_REQUESTS = 16_384;

    /** So many keep every core of a cluster busy. More would only be messages for writes and heartbeats to wait behind. */
    private static final int ENOUGH_WAITING = 256;

    private final HeapBudget heap;
    private final FairQueue slowWork;
    private final Duration readTimeout;
    private final Refusal timedOut;
    private final AtomicLong lastClient = new AtomicLong();
    private final LongAdder timeouts = new LongAdder();

    /** The scopes in which something waits. A timer for each would cost every forwarded read a wake-up or two. */
    private final Set<RequestScope> watched = ConcurrentHashMap.newKeySet();

    public Capacity(HeapBudget heap, FairQueue slowWork, Duration readTimeout) {
        this.heap = heap;
        this.slowWork = slowWork;
        this.readTimeout = readTimeout;
        timedOut = new Refusal(
                Refusal.Kind.UNAVAILABLE,
                null,
                "the read did not finish within the limit of " + readTimeout.toMillis() + " ms");
    }

    /** Requests get half of the heap. The rest is for the node itself, for filter columns, and for the collector to work in. */
    public static Capacity of(Pools pools, Duration readTimeout) {
        return new Capacity(
                new HeapBudget(Runtime.getRuntime().maxMemory() / 2, MOST_LAG),
                new FairQueue(pools.search(), Pools.SEARCH_THREADS, MOST_SLOW_REQUESTS),
                readTimeout);
    }

    public HeapBudget heap() {
        return heap;
    }

    public FairQueue slowWork() {
        return slowWork;
    }

    public Duration readTimeout() {
        return readTimeout;
    }

    /** The requests that have passed their deadline, since the node started. */
    public long timeouts() {
        return timeouts.sum();
    }

    /** Whether so many requests wait, for a turn or for another node, that no client should start more than one. */
    public boolean isBacklogged() {
        return watched.size() >= ENOUGH_WAITING;
    }

    /** A number for a connection, which is what turns are shared among. */
    public long newClient() {
        return lastClient.incrementAndGet();
    }

    /** Starts the time of a request. The caller must close the scope. */
    public RequestScope open(long client) {
        return open(heap.open(client));
    }

    /** The same, for a request that holds memory already. */
    public RequestScope open(Reservation memory) {
        return new RequestScope(this, memory, readTimeout, 1);
    }

    /** The same, for a request of another node, whose results are copied into a message and that into bytes. */
    public RequestScope openForPeer(long client, Duration timeLeft) {
        return new RequestScope(this, heap.open(client), timeLeft, 3);
    }

    /** To be run periodically. It ends the waits that are past their deadline; a read that is running notices by itself. */
    public void tick() {
        watched.forEach(RequestScope::stopIfLate);
        heap.relieve();
    }

    void watch(RequestScope scope) {
        watched.add(scope);
    }

    void forget(RequestScope scope) {
        watched.remove(scope);
    }

    Refusal timedOut() {
        return timedOut;
    }

    void countTimeout() {
        timeouts.increment();
    }
}
