package dunlin.bench.mix;

import dunlin.bench.data.Table;
import dunlin.bench.data.Truth;
import dunlin.bench.data.Vectors;
import dunlin.bench.driver.Clients;
import dunlin.bench.measure.BenchFailure;
import dunlin.bench.measure.Stopwatch;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Does an application's work on one store, and gives the rate of each kind. Every connection has one request in flight. */
final class Shopper {
    static final int BACKGROUND_WRITES_PER_SECOND = 200;
    private static final int RECALL_CONDITIONS = 10;
    private static final int RECALL_QUERIES = 20;

    private final Store store;
    private final Catalogue catalogue;
    private final Vectors queries;
    private final double seconds;
    private final AtomicInteger searched = new AtomicInteger();
    private final AtomicInteger added = new AtomicInteger();
    private final AtomicInteger overwritten = new AtomicInteger();

    Shopper(Store store, Vectors queries, double seconds) {
        this.store = store;
        this.catalogue = store.catalogue();
        this.queries = queries;
        this.seconds = seconds;
    }

    Store store() {
        return store;
    }

    double load() throws IOException, InterruptedException {
        Stopwatch watch = Stopwatch.start();
        store.load();
        return catalogue.size() / watch.seconds();
    }

    /** Of the catalogue as it was loaded. */
    double recall(IntFunction<Condition> conditions) throws IOException {
        double sum = 0;
        try (Store.Session session = store.connect()) {
            for (int number = 0; number < RECALL_CONDITIONS; number++) {
                Condition condition = conditions.apply(number);
                int[] matches = IntStream.range(0, catalogue.size())
                        .filter(condition::holds)
                        .toArray();
                Vectors some = queries.slice(number * RECALL_QUERIES, RECALL_QUERIES);
                var truth = new Truth(
                        new Table(IntStream.of(matches).mapToObj(catalogue::row).toList()), some);
                for (int query = 0; query < some.size(); query++) {
                    int[] found = session.search(some.row(query), condition);
                    sum += truth.recall(
                            query,
                            IntStream.of(found)
                                    .map(row -> Arrays.binarySearch(matches, row))
                                    .toArray());
                }
            }
        }
        return sum / (RECALL_CONDITIONS * RECALL_QUERIES);
    }

    double searches(int connections, IntFunction<Condition> conditions) throws InterruptedException {
        return Clients.perSecond(
                connections,
                store::connect,
                searched,
                seconds,
                (session, i) -> session.search(queries.row(i % queries.size()), conditions.apply(i)));
    }

    double searchesBesideWrites(int connections, IntFunction<Condition> conditions) throws InterruptedException {
        var stop = new AtomicBoolean();
        var writer = new FutureTask<>(() -> overwriteUntil(stop));
        Thread.ofPlatform().daemon().start(writer);
        try {
            double rate = searches(connections, conditions);
            stop.set(true);
            writer.get();
            return rate;
        } catch (ExecutionException e) {
            throw new BenchFailure("a write failed: " + e.getCause(), e);
        } finally {
            stop.set(true);
        }
    }

    double adds(int connections) throws InterruptedException {
        return Clients.perSecond(
                connections,
                store::connect,
                added,
                seconds,
                (session, i) -> session.put(catalogue.size() + i, catalogue.spare(i)));
    }

    double overwrites(int connections) throws InterruptedException {
        return Clients.perSecond(connections, store::connect, overwritten, seconds, this::overwrite);
    }

    /** Of a fixed share of the catalogue, so that none runs out of elements. */
    double removes(int connections, int round, int rounds) throws InterruptedException {
        int count = catalogue.size() / 10 / rounds;
        Stopwatch watch = Stopwatch.start();
        Clients.forEach(connections, store::connect, count, (session, i) -> session.remove(round * count + i));
        return count / watch.seconds();
    }

    private int overwriteUntil(AtomicBoolean stop) throws IOException {
        Stopwatch watch = Stopwatch.start();
        int done = 0;
        try (Store.Session session = store.connect()) {
            for (; !stop.get(); done++) {
                LockSupport.parkNanos((long) (1e9 * ((double) done / BACKGROUND_WRITES_PER_SECOND - watch.seconds())));
                overwrite(session, overwritten.getAndIncrement());
            }
        }
        return done;
    }

    /** With vectors from the other end of the spare ones than adds take. */
    private void overwrite(Store.Session session, int number) throws IOException {
        session.put((int) (number * 7919L % catalogue.size()), catalogue.spare(Integer.MAX_VALUE - number));
    }
}
