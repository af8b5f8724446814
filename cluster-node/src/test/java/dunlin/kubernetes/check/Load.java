package dunlin.kubernetes.check;

import dunlin.kubernetes.plane.Endpoints.Endpoint;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Clients of both APIs, each on a thread of its own. They keep their sets and connections from one start to the next. */
final class Load {
    private static final int PACE_MILLIS = 80;

    private final List<Client> clients;
    private final AtomicLong longestStepNanos = new AtomicLong();
    private ScheduledExecutorService threads = Executors.newScheduledThreadPool(0);
    private volatile @Nullable Throwable error;
    private int writesBefore;

    Load(Supplier<List<Endpoint>> service) {
        clients = List.of(
                new RespClient("first", service),
                new RespClient("second", service),
                new IngressClient("third", service));
    }

    void createSets() {
        clients.forEach(Client::createSets);
    }

    void start() {
        writesBefore = writes();
        longestStepNanos.set(0);
        threads = Executors.newScheduledThreadPool(clients.size());
        for (Client client : clients) {
            var _ = threads.scheduleWithFixedDelay(() -> step(client), 0, PACE_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    /** Lets each client finish its step. */
    void stop() {
        threads.close();
    }

    /** A condition that holds once every client has written to each of its sets from now on. */
    Callable<Boolean> nextRound() {
        int[] before = clients.stream().mapToInt(Client::acknowledged).toArray();
        return () -> IntStream.range(0, before.length)
                .allMatch(i -> clients.get(i).acknowledged() > before[i] + Client.SETS);
    }

    void requireNoError() {
        if (error != null) {
            throw new AssertionError("A client failed: " + error, error);
        }
    }

    /** While the clients are stopped. Gives the number of elements. */
    int requireStored() {
        clients.forEach(Client::requireStored);
        return writes();
    }

    /** Of the time since the last start. */
    String summary() {
        return "%d writes, the longest pause %.1f s".formatted(writes() - writesBefore, longestStepNanos.get() / 1e9);
    }

    private void step(Client client) {
        long start = System.nanoTime();
        try {
            if (error == null) {
                client.step();
            }
        } catch (AssertionError | RuntimeException e) {
            error = e;
        }
        longestStepNanos.accumulateAndGet(System.nanoTime() - start, Math::max);
    }

    private int writes() {
        return clients.stream().mapToInt(Client::acknowledged).sum();
    }
}
