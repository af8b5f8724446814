package dunlin.bench.driver;

import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Stopwatch;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Work that several connections share. */
public record Clients(InetSocketAddress address, int connections) {
    /** Commands that a connection sends before it reads their replies. */
    public static final int PIPELINE = 100;

    public interface Step<C> {
        void run(C client, int index) throws IOException;
    }

    public interface Opener<C> {
        C open() throws IOException;
    }

    public RespClient connect() throws IOException {
        return new RespClient(address);
    }

    /** Runs steps 0 to {@code count - 1}, each on whichever connection is free. */
    public void forEach(int count, Step<RespClient> step) throws InterruptedException {
        forEach(connections, this::connect, count, step);
    }

    public static <C extends Closeable> void forEach(int connections, Opener<C> opener, int count, Step<C> step)
            throws InterruptedException {
        var next = new AtomicInteger();
        share(open(connections, opener), next, () -> next.get() < count, count, step);
    }

    /** Fills a new set, naming each element by its row, and gives the seconds until all are linked. */
    public double load(String key, Vectors vectors, String quantization) throws IOException, InterruptedException {
        Stopwatch watch = Stopwatch.start();
        put(key, vectors, quantization, IntUnaryOperator.identity());
        awaitLinked(key, vectors.size());
        return watch.seconds();
    }

    public void put(String key, Vectors vectors, String quantization, IntUnaryOperator nameOfRow)
            throws InterruptedException {
        forEach(Math.ceilDiv(vectors.size(), PIPELINE), (client, batch) -> {
            int from = batch * PIPELINE;
            int to = Math.min(vectors.size(), from + PIPELINE);
            for (int row = from; row < to; row++) {
                client.send("VADD", key, "FP32", vectors.row(row), nameOfRow.applyAsInt(row), quantization);
            }
            for (int row = from; row < to; row++) {
                client.receive();
            }
        });
    }

    /** Waits until nothing is pending, and checks that nothing was lost. */
    public void awaitLinked(String key, int size) throws IOException, InterruptedException {
        try (RespClient client = connect()) {
            Stopwatch watch = Stopwatch.start();
            while (client.pending(key) > 0) {
                if (watch.seconds() > 600) {
                    throw new BenchFailure("set " + key + " still has pending elements after ten minutes");
                }
                Thread.sleep(10);
            }
            long found = client.size(key);
            if (found != size) {
                throw new BenchFailure("set " + key + " has " + found + " elements, not " + size);
            }
        }
    }

    public double recall(String key, Truth truth, int effort) throws InterruptedException {
        double[] recalls = new double[truth.queries().size()];
        forEach(
                recalls.length,
                (client, query) -> recalls[query] =
                        truth.recall(query, client.search(key, truth.queries().row(query), effort)));
        return Arrays.stream(recalls).average().orElseThrow();
    }

    /** Searches for a time, with one query in flight on each connection. The cursor carries on from call to call. */
    public double queriesPerSecond(String key, Vectors queries, AtomicInteger cursor, int effort, int seconds)
            throws InterruptedException {
        return perSecond(
                this::connect,
                cursor,
                seconds,
                (client, index) -> client.search(key, queries.row(index % queries.size()), effort));
    }

    /** The rate of any step, on connections of any kind. */
    public <C extends Closeable> double perSecond(Opener<C> opener, AtomicInteger cursor, double seconds, Step<C> step)
            throws InterruptedException {
        return perSecond(connections, opener, cursor, seconds, step);
    }

    /** The clock starts once the connections are open. */
    public static <C extends Closeable> double perSecond(
            int connections, Opener<C> opener, AtomicInteger cursor, double seconds, Step<C> step)
            throws InterruptedException {
        int before = cursor.get();
        List<C> clients = open(connections, opener);
        Stopwatch watch = Stopwatch.start();
        share(clients, cursor, () -> watch.seconds() < seconds, Integer.MAX_VALUE, step);
        return (cursor.get() - before) / watch.seconds();
    }

    private static <C> List<C> open(int connections, Opener<C> opener) {
        List<C> clients = new ArrayList<>();
        try {
            while (clients.size() < connections) {
                clients.add(opener.open());
            }
        } catch (IOException e) {
            throw new BenchFailure("a connection failed: " + e, e);
        }
        return clients;
    }

    private static <C extends Closeable> void share(
            List<C> clients, AtomicInteger next, BooleanSupplier more, int end, Step<C> step)
            throws InterruptedException {
        var failure = new AtomicReference<@Nullable Exception>();
        Consumer<C> work = client -> {
            try (client) {
                while (failure.get() == null && more.getAsBoolean()) {
                    int index = next.getAndIncrement();
                    if (index < end) {
                        step.run(client, index);
                    }
                }
            } catch (IOException | RuntimeException e) {
                failure.compareAndSet(null, e);
            }
        };
        for (Thread thread : clients.stream()
                .map(client -> Thread.ofPlatform().start(() -> work.accept(client)))
                .toList()) {
            thread.join();
        }
        Exception first = failure.get();
        if (first != null) {
            throw first instanceof BenchFailure known
                    ? known
                    : new BenchFailure("a connection failed: " + first, first);
        }
    }
}
