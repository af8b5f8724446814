package dunlin.actors;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import dunlin.actors.backup.BackupExpiry;
import dunlin.actors.backup.Snapshots;
import dunlin.actors.call.Call;
import dunlin.actors.call.Clock;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.replication.Auditor;
import dunlin.actors.replication.Followers;
import dunlin.actors.replication.MigrationSource;
import dunlin.actors.replication.MigrationTarget;
import dunlin.actors.replication.Replicator;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Eviction;
import dunlin.actors.residency.Reader;
import dunlin.actors.residency.Residents;
import dunlin.actors.routing.Forwarder;
import dunlin.actors.routing.LocalReads;
import dunlin.actors.routing.PeerRequests;
import dunlin.actors.routing.ReplicaLocations;
import dunlin.actors.routing.Router;
import dunlin.actors.routing.Tickets;
import dunlin.actors.shard.Batcher;
import dunlin.actors.shard.Request;
import dunlin.actors.shard.SetEntity;
import dunlin.cluster.FlushMarks;
import dunlin.cluster.Heartbeat;
import dunlin.cluster.Leads;
import dunlin.cluster.Membership;
import dunlin.cluster.Peers;
import dunlin.cluster.Placement;
import dunlin.cluster.SlotOwnership;
import dunlin.cluster.Timings;
import dunlin.diskann.Bytes;
import dunlin.diskann.kernel.Kernels;
import dunlin.persistence.SetKey;
import dunlin.persistence.StartFailure;
import dunlin.persistence.Threads;
import dunlin.persistence.jdbc.Roster;
import dunlin.persistence.store.SetStore;
import dunlin.service.Read;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.ActorSystem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts a node's storage and actors together, and takes them apart. */
public final class VectorStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(VectorStore.class);
    private static final long LEAST_DEFAULT_BUDGET = 64 << 20;
    private static final Retry FIRST_TRY = Retry.on(Clock.SYSTEM);
    private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(20);

    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(10);

    /** In a database that no client can select, so it never names a set. */
    private static final SetKey PROBE_KEY = new SetKey(SetKey.DATABASES, Bytes.EMPTY);

    private final StoreOptions options;
    private final SetStore store;
    private final Batcher batcher = new Batcher(Runtime.getRuntime().maxMemory() / 3, FIRST_TRY);
    private final CompletableFuture<String> lost = new CompletableFuture<>();

    /** What has started, in the order in which it must stop. */
    private final Deque<Runnable> stops = new ArrayDeque<>();

    private String name = "";
    private Runnable leave = () -> {};

    private VectorStore(StoreOptions options, SetStore store) {
        this.options = options;
        this.store = store;
    }

    /**
     * Locks the data folder, and opens and migrates the database. No set is loaded until it is used.
     *
     * @throws StartFailure with a line for the operator
     */
    public static VectorStore open(StoreOptions options) {
        if (options.limits().keyBytes() > SetKey.MAX_BYTES) {
            throw new StartFailure("--max-key-bytes can be at most " + SetKey.MAX_BYTES);
        }
        long budget = options.memoryBudget() > 0 ? options.memoryBudget() : defaultBudget();
        SetStore store = SetStore.open(options.data(), options.jdbcUrl(), budget);
        LOG.info("Distance kernels: {}. Memory budget: {} MiB", Kernels.BEST.description(), budget >> 20);
        store.loader().warmUp();
        return new VectorStore(options, store);
    }

    /** The settings that the actor system needs for the cluster, persistence and sharding. */
    public Config pekkoConfig() {
        return Timings.CONFIGURED
                .pekkoConfig()
                .withValue(
                        "pekko.cluster.app-version",
                        ConfigValueFactory.fromAnyRef(options.applicant().version()))
                .withFallback(ConfigFactory.parseResources("dunlin/cluster.conf"))
                .withFallback(ConfigFactory.parseResources("dunlin/sets.conf"));
    }

    /**
     * Founds or joins a cluster, and starts the entities. It waits for as long as no seed answers.
     *
     * @param discovery finds the cluster, in place of the seeds
     * @throws StartFailure with a line for the operator
     */
    public StartedNode start(ActorSystem<?> system, Optional<Supplier<Leads>> discovery) {
        store.bindJournal(system);
        FlushMarks flushed = new FlushMarks();
        Membership membership = new Membership(system, store, flushed);
        leave = membership::leave;
        var _ = membership.lost().thenAccept(lost::complete).thenRun(batcher::abandon);
        SlotOwnership ownership = new SlotOwnership(store.tables().slots(), store.nodeId());
        Authority authority = new Authority(ownership::term, membership.lease()::isValid);

        Residents residents = new Residents(flushed, authority, Clock.SYSTEM);
        ExecutorService loaders = Threads.pool("loader", 4);
        Eviction eviction = new Eviction(store, residents, loaders);
        CopyLoader loader = new CopyLoader(store, residents, eviction, loaders);
        stops.addFirst(loaders::shutdown);
        stops.addFirst(residents::unloadAll);

        Tickets tickets = new Tickets(store.nodeId());
        name = membership.join(options.applicant(), discovery, new Report(store, residents, ownership, tickets));
        Peers peers = membership.peers();

        Auditor auditor = new Auditor();
        Replicator replicator = new Replicator(store, residents, authority, membership, auditor);
        Reader reader = new Reader(name, options.limits(), replicator::describe);
        Placement placement = new Placement(
                system,
                membership,
                store,
                ownership,
                SetEntity.factory(store, batcher, residents, loader, eviction, reader, authority, replicator));
        Forwarder forwarder = new Forwarder(batcher, placement, peers::ask, tickets, Threads.pool("forward", 2));
        batcher.wakeWith(key -> {
            if (ownership.holds(key.slot())) {
                placement.wake(key);
            } else {
                forwarder.wake(key);
            }
        });
        membership.lease().onRegained(batcher::wakeAll);
        ownership.onRelease(batcher::wakeAll);

        Followers followers = new Followers(store, residents, loader, authority, batcher, placement);
        LocalReads reads = new LocalReads(store, residents, batcher, reader, authority, followers::isRecent);
        ReplicaLocations replicas = new ReplicaLocations(store, membership::view);
        Shards shards = new Router(reads, batcher, authority, placement, peers::ask, replicas, store, FIRST_TRY);
        Housekeeper housekeeper = new Housekeeper(store, residents, batcher, authority);
        new PeerRequests(batcher, reads, authority, options.limits()).serveOn(peers);
        new MigrationSource(store, residents, authority, auditor).serveOn(peers);
        followers.start(peers, auditor);
        replicator.start();
        housekeeper.start(eviction, replicas);
        Stream.<Runnable>of(housekeeper::stop, replicator::stop, followers::stop, auditor::stop, ownership::close)
                .forEach(stops::addFirst);

        Snapshots snapshots = new Snapshots(store, residents, authority);
        snapshots.serveOn(peers);
        stops.addFirst(new BackupExpiry(store, batcher, snapshots).start());
        stops.addFirst(new Reaper(store, residents, authority, membership, shards).start());
        if (membership.view().nodes().size() == 1) {
            awaitEntities();
        }
        return new StartedNode(
                new ClusterService(
                        store, residents, membership, shards, new Validator(options.limits()), snapshots, FIRST_TRY),
                store,
                membership,
                placement,
                ownership,
                new MigrationTarget(store, residents, loader, eviction, batcher, authority, replicator, followers),
                new Backlogs(residents, replicator));
    }

    /** The node's name, once it has started. */
    public String name() {
        return name;
    }

    /** Completes, with the reason, if the node has lost its place in the cluster. It must then {@link #abandon} and exit. */
    public CompletableFuture<String> lost() {
        return lost;
    }

    /** Frees the node's slots, if the database answers, and saves nothing: other nodes have its sets, or soon will. */
    public void abandon() {
        leave.run();
    }

    /** Finishes the writes in flight, checkpoints, frees the slots and closes the database. It must precede the system's end. */
    @Override
    public void close() {
        batcher.drain(DRAIN_TIMEOUT);
        stops.forEach(Runnable::run);
        leave.run();
        store.close();
    }

    /** Sharding and the journal plugin start on first use. A read that goes through an entity sees them up. */
    private void awaitEntities() {
        Call<Boolean> call = new Call<>(new Read.Exists());
        batcher.submit(PROBE_KEY, Request.of(List.of(call)));
        var _ = call.result()
                .exceptionally(_ -> false)
                .completeOnTimeout(false, PROBE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    private record Report(SetStore store, Residents residents, SlotOwnership ownership, Tickets tickets)
            implements Heartbeat.Report {
        @Override
        public Roster.Load load() {
            return new Roster.Load(
                    ownership.held().size(),
                    residents.all().size(),
                    store.budget().used(),
                    store.budget().limit());
        }

        @Override
        public long settled() {
            return tickets.settled();
        }
    }

    /** Leaves the rest to the JVM, and to the page cache for the full vectors. */
    public static long defaultBudget() {
        long total = ManagementFactory.getPlatformMXBean(com.sun.management.OperatingSystemMXBean.class)
                .getTotalMemorySize();
        return Math.max(LEAST_DEFAULT_BUDGET, (total - Runtime.getRuntime().maxMemory()) / 5 * 3);
    }
}
