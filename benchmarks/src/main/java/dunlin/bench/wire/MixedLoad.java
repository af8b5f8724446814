package dunlin.bench.wire;

import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.driver.RespClient;
import dunlin.bench.driver.ServedSet;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Latencies;
import dunlin.bench.measure.Stopwatch;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Searches and adds that arrive at fixed rates, whatever the server makes of them.
 *
 * @param latencies of the searches, from when each was due, so that a stall counts for all that it holds up
 * @param addsPerSecond that the server took, which is less than was offered if it could not keep up
 */
record MixedLoad(Latencies latencies, double addsPerSecond) {
    static final int ADDS_PER_SECOND = 1000;
    static final int SEARCHES_PER_SECOND = 300;
    static final int SECONDS = 5;
    static final int ADDS = ADDS_PER_SECOND * SECONDS;

    /** For each threading of searches, that of adds. With {@code CAS}, Redis looks for neighbours on a thread. */
    private static final List<List<Object>> ADD_THREADINGS = List.of(List.of("CAS"), List.of());

    /** Adds the {@link #ADDS} vectors under new names that start with the prefix. */
    static MixedLoad run(ServedSet set, int threading, Vectors added, String prefix) throws InterruptedException {
        List<byte[]> searches = set.searches(ServedSet.THREADINGS.get(threading));
        List<byte[]> adds = IntStream.range(0, ADDS)
                .mapToObj(row -> RespClient.encode(Stream.concat(
                                Stream.<Object>of("VADD", set.key(), "FP32", added.row(row), prefix + row),
                                ADD_THREADINGS.get(threading).stream())
                        .toArray()))
                .toList();
        Clients clients = set.clients();
        // Time for the connections to open.
        long start = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(100);
        var writing = new FutureTask<>(() -> {
            clients.forEach(ADDS, (client, i) -> {
                awaitTurn(start, i, ADDS_PER_SECOND);
                client.exchange(adds.get(i));
            });
            return ADDS / new Stopwatch(start).seconds();
        });
        Thread.ofPlatform().daemon().start(writing);
        long[] nanos = new long[SEARCHES_PER_SECOND * SECONDS];
        clients.forEach(nanos.length, (client, i) -> {
            long due = awaitTurn(start, i, SEARCHES_PER_SECOND);
            client.exchange(searches.get(i % searches.size()));
            nanos[i] = System.nanoTime() - due;
        });
        try {
            return new MixedLoad(Latencies.ofNanos(LongStream.of(nanos)), writing.get());
        } catch (ExecutionException e) {
            throw new BenchFailure("the adds failed: " + e.getCause(), e);
        }
    }

    private static long awaitTurn(long start, int index, int perSecond) {
        long due = start + TimeUnit.SECONDS.toNanos(index) / perSecond;
        while (due - System.nanoTime() > 0) {
            LockSupport.parkNanos(due - System.nanoTime());
        }
        return due;
    }
}
