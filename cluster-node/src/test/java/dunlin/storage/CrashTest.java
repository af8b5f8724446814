package dunlin.storage;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dunlin.node.NodeProcess;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.context.Context;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.params.VAddParams;

/** Real processes die under concurrent writes, one after another on the same data. */
class CrashTest extends StorageSuite {
    /** Starting processes takes most of the time, so two series of deaths run side by side. */
    @Test
    void everyAcknowledgedWriteSurvivesSigkillAndEveryCrashPoint() {
        inParallel(2, half -> {
                    Series series = new Series(folder.resolve("series" + half));
                    EnumSet.range(FaultPoint.BEFORE_COMMIT, FaultPoint.CLEANUP_ROWS).stream()
                            .filter(point -> point.ordinal() % 2 == half && isForThisDatabase(point))
                            .forEach(series::crashAt);
                    if (half == 0) {
                        series.kill();
                    }
                    series.checkFromTheDatabaseAlone();
                })
                .join();
    }

    /** The databases share the points between them, unless {@code -Dthorough} asks for all on both. */
    private boolean isForThisDatabase(FaultPoint point) {
        return Backends.THOROUGH || point.ordinal() / 2 % 2 != backend.ordinal();
    }

    /** Lives and deaths on one database and data folder. */
    private final class Series {
        private final List<Writer> writers =
                List.of(new Writer("growing", 1024, 0), new Writer("narrow", 16, 0), new Writer("deleted", 1024, 12));
        private final Path home;
        private final Tables database;

        Series(Path home) {
            this.home = home;
            database = new Tables(backend.createDatabase(home));
            // Large enough that vectors are in a mapped file, which a crash leaves ahead of the checkpoint.
            try (LocalNode node = start(home, database.url(), AMPLE)) {
                writers.forEach(writer -> writer.set.put(node, 0, 300));
            }
        }

        void kill() {
            try (NodeProcess node = launch("")) {
                int target = writers.getFirst().acknowledged + 60;
                var writing = writeUntilDeath(node);
                eventually(() -> assertThat(writers.getFirst().acknowledged).isGreaterThan(target));
                node.kill();
                writing.join();
            }
            recoverAndCompare("SIGKILL");
        }

        void crashAt(FaultPoint point) {
            int times = switch (point) {
                case BEFORE_COMMIT, AFTER_COMMIT -> 40;
                case AFTER_DELETE, CHECKPOINT_PAGES, BEFORE_MANIFEST, AFTER_MANIFEST, CLEANUP_ROWS -> 2;
                default -> 1;
            };
            try (NodeProcess node = launch("-Ddunlin.crashAt=" + point + ":" + times)) {
                LocalNode.result(writeUntilDeath(node));
                assertThat(node.awaitExit()).as(node.log()).isEqualTo(FaultPoint.EXIT_STATUS);
                assertThat(node.log()).doesNotContain("ERROR", "healed");
            }
            if (point == FaultPoint.AFTER_DELETE || point.name().startsWith("CLEANUP")) {
                assertThat(database.leftovers()).as("what %s left", point).isPositive();
            }
            recoverAndCompare(point.name());
        }

        void checkFromTheDatabaseAlone() {
            LocalNode node = start(home.resolve("elsewhere"), database.url(), AMPLE);
            writers.forEach(writer -> writer.set.check(node));
        }

        private CompletableFuture<Void> writeUntilDeath(NodeProcess node) {
            return inParallel(writers.size(), i -> writers.get(i).writeUntilDeath(node));
        }

        private NodeProcess launch(String option) {
            return NodeProcess.start(home, Map.of("DUNLIN_JAVA_OPTS", option), "--jdbc-url", database.url());
        }

        private void recoverAndCompare(String death) {
            try (LocalNode node = start(home, database.url(), AMPLE)) {
                writers.forEach(writer -> writer.compare(node, death));
                eventually(() -> assertThat(database.leftovers())
                        .as("left after %s", death)
                        .isZero());
            }
            for (String file :
                    requireNonNull(home.resolve("namespaces").toFile().list())) {
                long context = HexFormat.fromHexDigitsToLong(file) & -Context.NAMESPACES;
                assertThat(database.count("set_context WHERE context = " + context))
                        .as("owners of %s", file)
                        .isOne();
            }
        }
    }

    /** The only client of one set. Its last command may or may not have been committed. */
    private static final class Writer {
        final Ledger set;
        volatile int acknowledged;

        private final int deleteEvery;
        private final Random random = new Random(3);
        private Consumer<Map<String, Integer>> inDoubt = _ -> {};

        Writer(String key, int dimensions, int deleteEvery) {
            this.set = new Ledger(key, dimensions);
            this.deleteEvery = deleteEvery;
        }

        void writeUntilDeath(NodeProcess node) {
            inDoubt = _ -> {};
            try (Jedis jedis = connect(node.respPort())) {
                while (true) {
                    write(jedis, set.key.name().toString(), Ledger.name(random.nextInt(400)));
                    inDoubt.accept(set.seeds);
                    acknowledged++;
                }
            } catch (JedisConnectionException e) {
                node.awaitExit();
            }
        }

        void compare(LocalNode node, String death) {
            if (!set.read(node).equals(set.seeds)) {
                inDoubt.accept(set.seeds);
            }
            assertThat(set.read(node)).as("%s after %s", set.key.name(), death).isEqualTo(set.seeds);
            set.check(node);
        }

        private void write(Jedis jedis, String key, String name) {
            if (deleteEvery > 0 && acknowledged % deleteEvery == 0) {
                inDoubt = Map::clear;
                jedis.del(key);
            } else if (random.nextInt(5) == 0) {
                inDoubt = seeds -> seeds.remove(name);
                assertThat(jedis.vrem(key, name)).isEqualTo(set.seeds.containsKey(name));
            } else {
                int seed = set.nextSeed();
                inDoubt = seeds -> seeds.put(name, seed);
                jedis.vaddFP32(
                        key,
                        set.vector(seed).toLittleEndian(),
                        name,
                        new VAddParams().setAttr(Ledger.attributes(seed)));
            }
        }
    }
}
