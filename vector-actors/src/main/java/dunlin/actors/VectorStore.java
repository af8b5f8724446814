package dunlin.actors;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dunlin.actors.backup.BackupExpiry;
import dunlin.actors.backup.Snapshots;
import dunlin.actors.call.Clock;
import dunlin.actors.call.Lanes;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.PartitionNotifier;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.naming.Names;
import dunlin.actors.query.PartitionWrites;
import dunlin.actors.query.SetReads;
import dunlin.actors.query.WideSearches;
import dunlin.actors.query.WriteQueue;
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
import dunlin.actors.routing.LocalShards;
import dunlin.actors.routing.PeerRequests;
import dunlin.actors.routing.ReplicaLocations;
import dunlin.actors.routing.Router;
import dunlin.actors.routing.Tickets;
import dunlin.actors.shard.Committer;
import dunlin.actors.shard.Inbox;
import dunlin.actors.shard.SetEntity;
import dunlin.cluster.FlushMarks;
import dunlin.cluster.Heartbeat;
import dunlin.cluster.Leads;
import dunlin.cluster.Membership;
import dunlin.cluster.Peers;
import dunlin.cluster.Timings;
import dunlin.cluster.placement.Placement;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.diskann.Bytes;
import dunlin.diskann.kernel.Kernels;
import dunlin.load.Capacity;
import dunlin.persistence.Chore;
import dunlin.persistence.Pools;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StartFailure;
import dunlin.persistence.context.MemoryBudget;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.store.SetStore;
import dunlin.service.Confinement;
import dunlin.service.VectorService.MemoryUse;
import dunlin.service.Write;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.ActorSystem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts a node's storage and actors together, and takes them apart. */
public final class VectorStore implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(VectorStore.class);

    private static final Duration TICK = Duration.ofMillis(500);
    private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(20);

    private static final long PROBE_SECONDS = 10;
    private static final int RENAMES_AT_ONCE = 16;

    /** In a database that no client can select, so it never names a set. */
    private static final ShardKey PROBE_KEY = new ShardKey.Named(new SetKey(SetKey.DATABASES, Bytes.EMPTY));

    private final StoreOptions options;
    private final SetStore store;

    /** What has started, in the order in which it must stop. */
    private final Deque<Runnable> stops = new ArrayDeque<>();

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
        long budget = options.memoryBudget() > 0 ? options.memoryBudget() : MemoryBudget.defaultLimit();
        SetStore store = SetStore.open(options.data(), options.jdbcUrl(), budget, options.objectStore());
        LOG.info("Distance kernels: {}. Memory budget: {} MiB", Kernels.BEST.description(), budget >> 20);
        store.loader().warmUp();
        return new VectorStore(options, store);
    }

    /** The settings that the actor system needs for the cluster, persistence and sharding. */
    public Config pekkoConfig() {
        var version = Map.of("pekko.cluster.app-version", options.applicant().version());
        return ConfigFactory.parseMap(version)
                .withFallback(Timings.CONFIGURED.pekkoConfig())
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
        ClusterTables tables = store.tables();
        Pools pools = store.pools();
        FlushMarks flushed = new FlushMarks();
        Membership membership = new Membership(system, tables, pools, flushed);
        leave = membership::leave;

        SlotOwnership ownership = new SlotOwnership(tables.slots(), tables.self(), pools.atMost(1));
        Authority authority = new Authority(ownership::term, membership.lease()::isValid);
        Residents residents = new Residents(flushed, authority, Clock.SYSTEM, pools.atMost(1));
        stops.addFirst(residents::unloadAll);
        Tickets tickets = new Tickets(tables.self());
        MemoryBudget ram = store.budget();
        Supplier<MemoryUse> memory =
                () -> new MemoryUse(ram.used(), ram.limit(), residents.all().size());
        var report = new Heartbeat.Report(() -> ownership.held().size(), memory, tickets::settled);
        String name = membership.join(options.applicant(), discovery, report, store.files());
        Peers peers = membership.peers();

        Executor loaders = pools.atMost(4);
        Eviction eviction = new Eviction(ram, tables.database(), residents, loaders);
        var loader = new CopyLoader(tables, store.loader(), store.files(), residents, eviction, loaders);
        Placement placement = new Placement(system, membership, tables, pools);
        Inbox inbox = new Inbox(authority, placement::wake);
        ownership.onRelease(inbox::wakeAll);
        var _ = membership.lost().thenRun(inbox::abandon);

        Auditor auditor = new Auditor();
        Replicator replicator = new Replicator(tables, residents, membership, placement::isReplacing, auditor, pools);
        Followers followers = new Followers(tables, loader, authority, inbox, placement, pools);
        Snapshots snapshots = new Snapshots(store.folder(), residents, pools.background());
        Stream.<Runnable>of(snapshots::stop, replicator::stop, followers::stop, ownership::close)
                .forEach(stops::addFirst);

        Reader reader = new Reader(name, options.limits(), replicator::describe);
        var local = new LocalShards(tables, residents, inbox, reader, authority, followers::isRecent);
        ReplicaLocations replicas = new ReplicaLocations(tables, membership::view);
        Retry firstTry = Retry.on(Clock.SYSTEM);
        Shards shards = new Router(local, placement, peers::ask, replicas, tickets, pools.peer(), firstTry);
        PartitionNotifier notifier = new PartitionNotifier(shards);
        var committer = new Committer(tables, inbox, loader, replicator, reader, authority, notifier, store::observer);
        placement.start(system, ownership, key -> SetEntity.create(key, committer));

        SetReads reads = new SetReads(new SetCatalog(shards), shards, firstTry);
        PartitionWrites partitions = new PartitionWrites(reads, shards);
        WriteQueue writes = new WriteQueue(reads.catalog(), partitions, shards, firstTry, new Lanes<>());
        Capacity capacity = Capacity.of(pools, options.readTimeout());

        new PeerRequests(local, capacity, options.limits()).serveOn(peers);
        new MigrationSource(tables, store.checkpoints(), residents, authority, auditor).serveOn(peers);
        followers.serveOn(peers);
        snapshots.serveOn(peers);

        var reaper = new Reaper(tables.sets(), residents, shards, partitions, ConcurrentHashMap.newKeySet());
        List<Chore> chores = List.of(
                pools.sweep(TICK, new Housekeeper(tables.database(), residents, writes, inbox)::round),
                pools.sweep(TICK, eviction::trim),
                pools.every(TICK, capacity::tick),
                pools.every(TICK, replicas::forgetUnused),
                pools.sweep(TICK, followers::poll),
                pools.sweep(TICK, () -> reaper.round(membership.isCoordinator())),
                pools.every(Duration.ofSeconds(1), () -> auditor.step(followers)),
                new BackupExpiry(tables, inbox, shards, snapshots).start(pools));
        stops.addFirst(() -> Chore.stopAll(chores));
        stops.addFirst(() -> drain(writes, inbox));
        if (membership.view().nodes().size() == 1) {
            awaitEntities(shards);
        }

        Names names = new Names(
                tables, shards, membership.formatGate(), options.limits(), firstTry, pools.atMost(RENAMES_AT_ONCE));
        ClusterService service = serviceOf(reads, writes, capacity, membership, snapshots, memory, names);
        var target = new MigrationTarget(tables, store.contexts(), loader, inbox, authority, replicator, followers);
        return new StartedNode(
                name, service, shards, names, store, membership, placement, ownership, target, residents, replicator);
    }

    private ClusterService serviceOf(
            SetReads reads,
            WriteQueue writes,
            Capacity capacity,
            Membership membership,
            Snapshots snapshots,
            Supplier<MemoryUse> memory,
            Names names) {
        ClusterTables tables = store.tables();
        var searches = new WideSearches(reads, head -> tables.later(() -> SetCatalog.stored(tables.sets(), head)));
        return new ClusterService(
                new Validator(options.limits()),
                reads,
                writes,
                capacity,
                searches,
                tables,
                membership,
                snapshots,
                memory,
                names,
                null,
                Confinement.NONE);
    }

    /** Finishes the writes in flight, checkpoints, frees the slots and closes the database. It must precede the system's end. */
    @Override
    public void close() {
        stops.forEach(Runnable::run);
        leave.run();
        store.close();
    }

    /** Sharding and the journal plugin start on first use. A call that goes through an entity sees them up. */
    private static void awaitEntities(Shards shards) {
        var answered = shards.write(PROBE_KEY, new Write.Reap()).exceptionally(_ -> false);
        answered.completeOnTimeout(false, PROBE_SECONDS, TimeUnit.SECONDS).join();
    }

    /** Gives the writes of this node's clients some time to finish, and then those that other nodes have sent. */
    private static void drain(WriteQueue writes, Inbox inbox) {
        long deadline = System.nanoTime() + DRAIN_TIMEOUT.toNanos();
        while (!(inbox.isClosed() && inbox.busy().isEmpty()) && System.nanoTime() - deadline < 0) {
            if (writes.lanes().busy().isEmpty() && !inbox.isClosed()) {
                inbox.close();
            } else {
                LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
            }
        }
        inbox.abandon();
    }
}
