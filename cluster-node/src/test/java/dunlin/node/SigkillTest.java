package dunlin.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.params.VAddParams;

class SigkillTest {
    private static final int WRITERS = 8;
    private static final int NAMES = 60;
    private static final int WRITES_BEFORE_KILL = 150;
    private static final int KILLS = 2;

    /** What an element holds. */
    private record Content(List<Float> vector, @Nullable String attributes) {}

    @Test
    void everyAcknowledgedWriteSurvives(@TempDir Path data) {
        List<Writer> writers = IntStream.range(0, WRITERS).mapToObj(Writer::new).toList();
        for (int life = 0; life <= KILLS; life++) {
            try (ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
                    var node = NodeProcess.start(data)) {
                verify(node, writers);
                if (life < KILLS) {
                    killWhileWriting(node, writers, threads);
                }
            }
        }
    }

    private static void killWhileWriting(NodeProcess node, List<Writer> writers, Executor threads) {
        writers.forEach(writer -> writer.acknowledged.set(0));
        List<CompletableFuture<Void>> running = writers.stream()
                .map(writer -> CompletableFuture.runAsync(() -> writer.writeUntilCutOff(node), threads))
                .toList();
        await().atMost(Duration.ofMinutes(2))
                .until(() -> running.stream().anyMatch(Future::isDone)
                        || writers.stream().allMatch(writer -> writer.acknowledged.get() >= WRITES_BEFORE_KILL));
        node.kill();
        running.forEach(CompletableFuture::join);
        assertThat(writers).as(node.log()).allMatch(writer -> writer.acknowledged.get() >= WRITES_BEFORE_KILL);
    }

    private static void verify(NodeProcess node, List<Writer> writers) {
        try (Jedis client = node.jedis()) {
            Map<String, Long> sizes = new HashMap<>();
            for (Writer writer : writers) {
                writer.verify(client);
                sizes.merge(writer.key, (long) writer.elements.size(), Long::sum);
            }
            sizes.forEach((key, size) -> assertThat(client.vcard(key)).as(key).isEqualTo(size));
        }
    }

    /** Shares its set with other writers but no element, so it knows what each of its elements must hold. */
    private static final class Writer {
        final String key;
        final Map<String, Content> elements = new HashMap<>();
        final AtomicInteger acknowledged = new AtomicInteger();
        private final int id;
        private final Random random;

        /** The write that was sent last. The kill may come before or after its commit. */
        private String lastName = "";

        private @Nullable Content lastContent;

        Writer(int id) {
            this.id = id;
            key = "set" + id % 2;
            random = new Random(id);
        }

        void writeUntilCutOff(NodeProcess node) {
            try (Jedis client = node.jedis()) {
                while (true) {
                    write(client);
                    elements.compute(lastName, (_, _) -> lastContent);
                    acknowledged.incrementAndGet();
                }
            } catch (JedisConnectionException killed) {
                // The only way out.
            }
        }

        private void write(Jedis client) {
            lastName = name(random.nextInt(NAMES));
            Content before = elements.get(lastName);
            String attributes = "{\"n\":" + random.nextInt() + "}";
            int choice = random.nextInt(4);
            if (before != null && choice == 0) {
                lastContent = null;
                assertThat(client.vrem(key, lastName)).isTrue();
            } else if (before != null && choice == 1) {
                lastContent = new Content(before.vector(), attributes);
                assertThat(client.vsetattr(key, lastName, attributes)).isTrue();
            } else {
                List<Float> vector =
                        Stream.generate(() -> random.nextFloat(-1, 1)).limit(16).toList();
                lastContent = new Content(vector, attributes);
                assertThat(client.vadd(key, array(vector), lastName, new VAddParams().setAttr(attributes)))
                        .isEqualTo(before == null);
            }
        }

        void verify(Jedis client) {
            for (int i = 0; i < NAMES; i++) {
                String name = name(i);
                List<Double> vector = client.vemb(key, name);
                Content found = vector == null
                        ? null
                        : new Content(vector.stream().map(Double::floatValue).toList(), client.vgetattr(key, name));
                if (name.equals(lastName) && Objects.equals(found, lastContent)) {
                    elements.compute(name, (_, _) -> found);
                }
                assertThat(found).as(name).isEqualTo(elements.get(name));
                if (found != null) {
                    assertThat(client.vsim(key, array(found.vector()))).startsWith(name);
                }
            }
        }

        private String name(int index) {
            return id + ":" + index;
        }

        private static float[] array(List<Float> vector) {
            float[] array = new float[vector.size()];
            for (int i = 0; i < array.length; i++) {
                array[i] = vector.get(i);
            }
            return array;
        }
    }
}
