package dunlin.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.params.VAddParams;

/**
 * Adds numbered elements to sets of its own, reads earlier ones and searches, on a thread of its own. When its node
 * closes the connection it takes another endpoint and repeats the step. An error reply or a wrong answer ends it.
 */
final class Client implements AutoCloseable {
    private static final int SETS = 3;
    private static final int PACE_MILLIS = 25;

    private final int id;
    private final Supplier<List<RunningPod>> service;
    private final Random random;
    private final AtomicInteger acknowledged = new AtomicInteger();
    private final AtomicInteger reconnections = new AtomicInteger();
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
    private final Future<?> work;
    private @Nullable Jedis connection;

    Client(int id, Supplier<List<RunningPod>> service) {
        this.id = id;
        this.service = service;
        random = new Random(id);
        connection = service.get().get(id).connect();
        work = thread.scheduleWithFixedDelay(this::step, 0, PACE_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Waits until each of its sets has taken another write. */
    void awaitProgress() {
        int goal = acknowledged.get() + SETS + 1;
        await().atMost(RunningPod.PATIENCE).until(() -> work.isDone() || acknowledged.get() >= goal);
        requireNoFailure();
    }

    int reconnections() {
        return reconnections.get();
    }

    /** After {@link #close}. The last write may have been applied without a reply. */
    void assertNothingIsLost(Jedis node) {
        for (int set = 0; set < SETS; set++) {
            long written = Math.ceilDiv(acknowledged.get() - set, SETS);
            assertThat(node.vcard(key(set))).isBetween(written, written + 1);
        }
        for (int element = 0; element < acknowledged.get(); element++) {
            assertStored(node, element);
        }
    }

    private void step() {
        try {
            if (connection == null) {
                List<RunningPod> endpoints = service.get();
                connection = endpoints.get(random.nextInt(endpoints.size())).connect();
            }
            int element = acknowledged.get();
            var parameters = new VAddParams().setAttr(attributes(element));
            connection.vadd(key(element), vector(element), "e" + element, parameters);
            acknowledged.incrementAndGet();
            assertStored(connection, random.nextInt(element + 1));
            assertThat(connection.vsim(key(element), vector(element))).isNotEmpty();
        } catch (JedisConnectionException closed) {
            reconnections.incrementAndGet();
            disconnect();
        }
    }

    private void assertStored(Jedis node, int element) {
        assertThat(node.vgetattr(key(element), "e" + element)).isEqualTo(attributes(element));
    }

    private String key(int element) {
        return "client-" + id + "-set-" + element % SETS;
    }

    private static float[] vector(int element) {
        return new float[] {(float) Math.sin(element), (float) Math.cos(element), 1};
    }

    private static String attributes(int element) {
        return "{\"n\":" + element + "}";
    }

    private void requireNoFailure() {
        if (work.state() == Future.State.FAILED) {
            throw new AssertionError("Client " + id + " failed", work.exceptionNow());
        }
    }

    private void disconnect() {
        try {
            if (connection != null) {
                connection.close();
            }
        } catch (JedisConnectionException broken) {
            // Its last flush failed, and it is closed all the same.
        }
        connection = null;
    }

    @Override
    public void close() {
        thread.close();
        disconnect();
        requireNoFailure();
    }
}
