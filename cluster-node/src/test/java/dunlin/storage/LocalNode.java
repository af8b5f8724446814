package dunlin.storage;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.actors.StartedNode;
import dunlin.actors.StoreOptions;
import dunlin.actors.VectorStore;
import dunlin.actors.naming.Names;
import dunlin.cluster.Applicant;
import dunlin.cluster.FormatGate;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.NameRange;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Vector;
import dunlin.http.HttpApi;
import dunlin.http.routes.ThisNode;
import dunlin.load.ScopedService;
import dunlin.migration.Migrations;
import dunlin.migration.job.SetJobs;
import dunlin.ops.metrics.Metrics;
import dunlin.ops.trouble.TroubleWatch;
import dunlin.persistence.Pools;
import dunlin.persistence.SetKey;
import dunlin.security.Guards;
import dunlin.security.KeyRing;
import dunlin.security.Keys;
import dunlin.service.Limits;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.jspecify.annotations.Nullable;

/** A node's store and actors in this JVM, without its servers. It starts many times faster than a process. */
final class LocalNode implements AutoCloseable {
    private static final Config CLUSTER = ConfigFactory.parseString("""
            pekko.remote.artery.canonical { hostname = "127.0.0.1", port = 0 }
            pekko.cluster.sharding.retry-interval = 50ms
            pekko.coordinated-shutdown.run-by-actor-system-terminate = off
            pekko.loglevel = ERROR
            """);

    final ScopedService service;
    final Path data;

    private final VectorStore store;
    private final ActorSystem<Void> system;
    private final StartedNode started;
    private @Nullable Migrations migrations;
    private @Nullable SetJobs jobs;
    private @Nullable HttpApi http;
    private @Nullable TroubleWatch troubles;
    private boolean closed;

    LocalNode(Path data, @Nullable String url, long budget) {
        this(data, url, budget, new Applicant(null, List.of(), "1"));
    }

    LocalNode(Path data, @Nullable String url, long budget, Applicant applicant) {
        this(new StoreOptions(data, url, applicant, Limits.DEFAULT, budget));
    }

    LocalNode(StoreOptions options) {
        store = VectorStore.open(options);
        system = ActorSystem.create(
                Behaviors.empty(),
                "dunlin",
                ConfigFactory.load(
                        CLUSTER.withFallback(Migrations.pekkoConfig()).withFallback(store.pekkoConfig())));
        data = options.data();
        try {
            started = store.start(system, Optional.empty());
            service = started.service();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    String name() {
        return started.name();
    }

    String address() {
        return service.nodes().stream()
                .filter(node -> node.name().equals(name()))
                .findFirst()
                .orElseThrow()
                .address();
    }

    /** The node takes no part in migrations until this is called, so other tests' sets stay where they are. */
    Migrations migrations() {
        if (migrations == null) {
            migrations = new Migrations(system, started, Duration.ofMillis(200));
        }
        return migrations;
    }

    /** Jobs run only once this has been called on the coordinator's node. */
    SetJobs jobs() {
        if (jobs == null) {
            jobs = new SetJobs(system, started);
        }
        return jobs;
    }

    Names names() {
        return started.names();
    }

    FormatGate formatGate() {
        return started.membership().formatGate();
    }

    String url() {
        return url(Limits.DEFAULT);
    }

    /** The node has an HTTP server, with these limits, from the first call on. It lacks the routes that watch the cluster. */
    String url(Limits limits) {
        try {
            if (http == null) {
                var metrics = new Metrics("1", Duration.ZERO);
                troubles = new TroubleWatch(started, migrations());
                var sources = new HttpApi.Sources(
                        new Guards(new KeyRing(Keys.from(Map.of()), started), service, names(), jobs()),
                        metrics.of("http", service),
                        migrations(),
                        troubles,
                        null,
                        null,
                        formatGate()::info,
                        started.store().pools().atMost(Pools.CORES),
                        started.store().pools().replies());

                http = HttpApi.start(
                        system,
                        new InetSocketAddress("127.0.0.1", 0),
                        null,
                        sources,
                        limits,
                        new ThisNode("1", 0, "dunlin"));
            }
            return "http://127.0.0.1:" + http.address().getPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Stops as a process does, by leaving the cluster. */
    void leave() {
        stopStore();
        result(CoordinatedShutdown.get(system)
                .runAll(CoordinatedShutdown.unknownReason())
                .toCompletableFuture());
    }

    /** Waits for a future, and throws its refusal as it is. */
    static <R> R result(CompletableFuture<R> future) {
        try {
            return future.orTimeout(90, TimeUnit.SECONDS).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof Refusal refusal ? refusal : e;
        }
    }

    <R> R run(SetKey key, Operation<R> operation) {
        return result(service.submit(key, operation));
    }

    SetInfo describe(SetKey key) {
        return run(key, new Read.Describe()).orElseThrow();
    }

    /** Empty if there is no such set. */
    List<Element> elements(SetKey key) {
        return run(key, new Read.Range(NameRange.ALL, Integer.MAX_VALUE, Detail.ALL))
                .orElse(List.of());
    }

    List<Hit> search(SetKey key, Vector query, SearchOptions options) {
        return run(key, new Read.Search(new Read.ByVector(query), options)).orElseThrow();
    }

    void awaitLinked(SetKey key) {
        StorageSuite.eventually(() -> assertThat(describe(key).pending()).isZero());
    }

    @Override
    public void close() {
        if (!closed) {
            stopStore();
            system.terminate();
            result(system.getWhenTerminated().toCompletableFuture());
        }
    }

    private void stopStore() {
        closed = true;
        Optional.ofNullable(http).ifPresent(HttpApi::close);
        Optional.ofNullable(troubles).ifPresent(TroubleWatch::close);
        Optional.ofNullable(jobs).ifPresent(SetJobs::close);
        Optional.ofNullable(migrations).ifPresent(Migrations::close);
        store.close();
    }
}
