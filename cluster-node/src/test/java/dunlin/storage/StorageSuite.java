package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dunlin.actors.catalog.SetCatalog;
import dunlin.cluster.Applicant;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.awaitility.core.ThrowingRunnable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ArgumentsSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;

/** Runs the tests of a subclass on each database, and gives each test a new database and data folder. */
@ParameterizedClass
@ArgumentsSource(Backends.class)
abstract class StorageSuite {
    static final long AMPLE = 1L << 30;

    @Parameter
    Backend backend;

    @TempDir
    Path folder;

    Path data;
    Tables tables;

    private final List<LocalNode> nodes = new CopyOnWriteArrayList<>();

    @BeforeEach
    void createDatabase() {
        data = folder.resolve("data");
        tables = new Tables(backend.createDatabase(folder));
    }

    @AfterEach
    void stopNodes() {
        nodes.forEach(LocalNode::close);
    }

    LocalNode start() {
        return start(data, tables.url(), AMPLE);
    }

    LocalNode start(Path dataFolder, String url, long budget) {
        LocalNode node = new LocalNode(dataFolder, url, budget);
        nodes.add(node);
        return node;
    }

    /** A node that has nothing but the database. */
    LocalNode startElsewhere() {
        return start(folder.resolve("node-" + nodes.size()), tables.url(), AMPLE);
    }

    /** Another node in the cluster of this one. */
    LocalNode join(LocalNode member) {
        return join(member, tables.url(), AMPLE, null);
    }

    LocalNode join(LocalNode member, String url, long budget, @Nullable String name) {
        return join(url, budget, new Applicant(name, List.of(member.address()), "1"));
    }

    LocalNode join(String url, long budget, Applicant applicant) {
        LocalNode node = new LocalNode(folder.resolve("node-" + nodes.size()), url, budget, applicant);
        nodes.add(node);
        return node;
    }

    /** Waits until a set has this many replicas, all level with its owner, and gives their nodes. */
    List<LocalNode> awaitReplicas(LocalNode through, SetKey key, int count) {
        List<String> names = new ArrayList<>();
        eventually(() -> {
            SetInfo info = through.describe(key);
            assertThat(info.replicas())
                    .hasSize(count)
                    .allMatch(replica -> replica.loaded() && replica.lag() == 0 && replica.digest() == info.digest());
            info.replicas().forEach(replica -> names.add(replica.node()));
        });
        return nodes.stream().filter(node -> names.contains(node.name())).toList();
    }

    /** Takes the place of the running nodes from them, as a cluster does with nodes that have gone silent. */
    void expelAll() {
        tables.execute("DELETE FROM cluster_node");
        tables.execute("DELETE FROM slot_owner");
    }

    /** The storage of the stopped node, with no actors above it. */
    SetStore openStore() {
        return SetStore.open(data, tables.url(), AMPLE);
    }

    static Catalog.Entry entryOf(SetStore store, Ledger set) {
        return store.tables().sets().find(SetCatalog.headOf(set.key)).orElseThrow();
    }

    List<Path> namespaceFiles() throws IOException {
        return namespaceFiles(data);
    }

    static List<Path> namespaceFiles(Path dataFolder) throws IOException {
        try (Stream<Path> files = Files.list(dataFolder.resolve("namespaces"))) {
            return files.sorted().toList();
        }
    }

    /** Zeroes a part of the first element of a node's one set, behind its back. */
    static void corruptFirstElement(LocalNode node, Ledger set) throws IOException {
        try (FileChannel vectors = FileChannel.open(
                namespaceFiles(node.data).getFirst(), StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            // Slot 0 holds no element.
            long offset = (long) set.dimensions * Float.BYTES;
            ByteBuffer stored = ByteBuffer.allocate((int) offset);
            vectors.read(stored, offset);
            assertThat(stored.array())
                    .isEqualTo(set.vector(set.seeds.get(Ledger.name(0))).toLittleEndian());
            vectors.write(ByteBuffer.allocate(64), offset);
        }
    }

    /** Overwrites a set until checkpoints have pruned every event that it has now. */
    void overwriteUntilPruned(LocalNode node, Ledger set, int size) {
        long head = tables.number("SELECT head FROM vector_set WHERE id = " + Tables.idOf(set.key));
        eventually(() -> {
            set.put(node, 0, size);
            assertThat(tables.count("journal WHERE " + Tables.of(set.key) + " AND seq <= " + head))
                    .isZero();
        });
    }

    static Jedis connect(int port) {
        return new Jedis(
                "127.0.0.1",
                port,
                DefaultJedisClientConfig.builder().resp3().timeoutMillis(60_000).build());
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofMinutes(1))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .pollInSameThread()
                .untilAsserted(assertion);
    }

    static void awaitTime(long epochMillis) {
        eventually(() -> assertThat(System.currentTimeMillis()).isGreaterThan(epochMillis));
    }

    /** For a call whose own thread is to be paused. */
    static <T> CompletableFuture<T> onNewThread(Supplier<T> call) {
        return CompletableFuture.supplyAsync(call, Thread.ofPlatform().daemon()::start);
    }

    /** Repeats a write until it is no longer refused. */
    static void eventuallyAccepted(Runnable write) {
        eventually(() -> assertThatCode(write::run).doesNotThrowAnyException());
    }

    static AbstractThrowableAssert<?, ?> assertRefused(Refusal.Kind kind, ThrowingCallable call) {
        return assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        Refusal.class,
                        refusal ->
                                assertThat(refusal.kind()).as(refusal.reason()).isEqualTo(kind));
    }

    /** Runs each task on a thread of its own. The result fails if one of them does. */
    static CompletableFuture<Void> inParallel(int tasks, IntConsumer task) {
        return CompletableFuture.allOf(IntStream.range(0, tasks)
                .mapToObj(i -> CompletableFuture.runAsync(
                        () -> task.accept(i), Thread.ofPlatform().daemon()::start))
                .toArray(CompletableFuture<?>[]::new));
    }
}
