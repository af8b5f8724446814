package dunlin.bench.cluster;

import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Node;
import dunlin.bench.driver.RespClient;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Latencies;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * Adds to an empty set on a fixed schedule, whether or not the replies keep up, and notes when each add is acknowledged
 * and when the replica shows it. All adds go down one connection, so the replica's size tells which it has.
 */
final class ReplicaLag {
    private static final long SECOND = 1_000_000_000;
    private static final long POLL_NANOS = 1_000_000;
    private static final int STALL_SECONDS = 60;

    /** @param writes from the moment at which an add was due to its acknowledgement */
    record Result(Latencies lag, Latencies writes, double addsPerSecond) {}

    private final String key;
    private final Vectors vectors;
    private final int rate;
    private final long[] acknowledged;
    private final long[] seen;
    private long start;

    ReplicaLag(String key, Vectors vectors, int rate) {
        this.key = key;
        this.vectors = vectors;
        this.rate = rate;
        acknowledged = new long[vectors.size()];
        seen = new long[vectors.size()];
    }

    /** Adds every vector, and leaves the first {@code warmUp} out of the result. */
    Result measure(Node owner, Node replica, int warmUp) throws IOException, InterruptedException {
        // The connections close first, which ends the other threads when one has failed.
        try (ExecutorService threads = Executors.newCachedThreadPool();
                RespClient writer = owner.clients(1).connect();
                RespClient reader = replica.clients(1).connect()) {
            reader.readFromReplicas();
            start = System.nanoTime();
            var tasks = new ExecutorCompletionService<Integer>(threads);
            List<Callable<Integer>> jobs = List.of(() -> send(writer), () -> receive(writer), () -> watch(reader));
            jobs.forEach(tasks::submit);
            for (int i = 0; i < jobs.size(); i++) {
                tasks.take().get();
            }
        } catch (ExecutionException e) {
            throw new BenchFailure("the measurement of lag failed: " + e.getMessage(), e);
        }
        int count = vectors.size();
        return new Result(
                // A replica may show an add before its acknowledgement arrives.
                Latencies.ofNanos(
                        IntStream.range(warmUp, count).mapToLong(i -> Math.max(0, seen[i] - acknowledged[i]))),
                Latencies.ofNanos(IntStream.range(warmUp, count).mapToLong(i -> acknowledged[i] - due(i))),
                (count - warmUp) * (double) SECOND / (acknowledged[count - 1] - acknowledged[warmUp - 1]));
    }

    private long due(int row) {
        return start + row * SECOND / rate;
    }

    private int send(RespClient writer) throws IOException {
        for (int row = 0; row < vectors.size(); row++) {
            while (due(row) - System.nanoTime() > 0) {
                LockSupport.parkNanos(due(row) - System.nanoTime());
            }
            writer.send("VADD", key, "FP32", vectors.row(row), row);
            writer.flush();
        }
        return vectors.size();
    }

    private int receive(RespClient writer) throws IOException {
        for (int row = 0; row < acknowledged.length; row++) {
            writer.reply();
            acknowledged[row] = System.nanoTime();
        }
        return acknowledged.length;
    }

    private int watch(RespClient reader) throws IOException {
        int row = 0;
        long lastGrowth = start;
        while (row < seen.length) {
            long size = reader.size(key);
            long now = System.nanoTime();
            for (; row < size; row++) {
                seen[row] = now;
                lastGrowth = now;
            }
            if (now - lastGrowth > STALL_SECONDS * SECOND) {
                throw new BenchFailure("the replica has stayed at " + size + " elements for " + STALL_SECONDS + " s");
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
        return row;
    }
}
