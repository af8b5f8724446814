package dunlin.actors;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import dunlin.cluster.FlushMarks;
import dunlin.cluster.Heartbeat;
import dunlin.cluster.Leads;
import dunlin.cluster.Membership;
import dunlin.cluster.Peers;
import dunlin.cluster.Placement;
import dunlin.cluster.Tenures;
import dunlin.cluster.Timings;
import dunlin.diskann.Bytes;
import dunlin.diskann.kernel.Kernels;
import dunlin.persistence.SetKey;
import dunlin.persistence.StartFailure;
import dunlin.persistence.jdbc.Roster;
import dunlin.persistence.store.SetStore;
import dunlin.service.Read;
import dunlin.service.VectorService;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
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
    private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(20);

    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(10);

    /** In a database that no client can select, so it never names a set. */
    private static final SetKey PROBE_KEY = new SetKey(SetKey.DATABASES, Bytes.EMPTY);

    private final StoreOptions options;
    private final SetStore store;
    private final Batcher batcher = new Batcher(Runtime.getRuntime().maxMemory() / 3);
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
        Tenures tenures = new Tenures(store.tables().slots(), store.nodeId());
        Authority authority = new Authority(tenures, membership.lease());
        Residents residents = new Residents(store, flushed, authority);
        stops.addFirst(residents::unloadAll);
        Tickets tickets = new Tickets(store.nodeId());
        name = membership.join(options.applicant(), discovery, new Report(store, residents, tenures, tickets));

        Auditor auditor = new Auditor();
        Replication replication = new Replication(store, residents, authority, membership, auditor);
        Turn.Parts parts =
                new Turn.Parts(store, residents, batcher, new Reader(name, options.limits()), authority, replication);
        Placement placement = new Placement(system, membership, store, tenures, key -> SetEntity.create(key, parts));
        Peers peers = membership.peers();
        Forwarder forwarder = new Forwarder(batcher, placement, peers, tickets);
        batcher.wakeWith(key -> {
            if (tenures.holds(key.slot())) {
                placement.wake(key);
            } else {
                forwarder.wake(key);
            }
        });
        membership.lease().onRegained(batcher::wakeAll);
        tenures.onRelease(batcher::wakeAll);

        Replicas replicas = new Replicas(parts, placement);
        LocalReads reads = new LocalReads(parts, replicas);
        Holders holders = new Holders(store, membership);
        Housekeeper housekeeper = new Housekeeper(store, residents, batcher, authority);
        new PeerRequests(batcher, reads, tenures, options.limits()).serveOn(peers);
        new Surveys(store, residents, authority, auditor).serveOn(peers);
        replicas.start(peers, auditor);
        replication.start();
        housekeeper.start(holders);
        Stream.<Runnable>of(housekeeper::stop, replication::stop, replicas::stop, auditor::stop, tenures::close)
                .forEach(stops::addFirst);
        Snapshots snapshots = new Snapshots(store, residents, authority);
        snapshots.serveOn(peers);
        stops.addFirst(new Abandonment(parts, snapshots).start());
        ReadRouter router = new ReadRouter(parts, reads, placement, peers, holders);
        Partitions partitions = new Partitions(new FanOut(reads, router, peers), batcher);
        stops.addFirst(new Reaper(parts, membership, partitions).start());
        if (membership.view().nodes().size() == 1) {
            awaitEntities();
        }
        VectorService service = new ClusterService(
                parts,
                membership,
                new SetReads(new Layouts(batcher), partitions, router),
                new Guard(options.limits()),
                snapshots);
        return new StartedNode(
                service, store, membership, placement, tenures, new Copies(parts, replicas), new Backlogs(residents));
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

    private record Report(SetStore store, Residents residents, Tenures tenures, Tickets tickets)
            implements Heartbeat.Report {
        @Override
        public Roster.Load load() {
            return new Roster.Load(
                    tenures.held().size(),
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
