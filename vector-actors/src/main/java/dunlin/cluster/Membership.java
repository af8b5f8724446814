package dunlin.cluster;

import dunlin.persistence.Chore;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.Pools;
import dunlin.persistence.StorageException;
import dunlin.persistence.copy.ContextFiles;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Roster;
import dunlin.service.Futures;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.cluster.Cluster;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's place in its cluster, from joining until it leaves or loses it. Any thread may call. */
public final class Membership {
    private static final Logger LOG = LoggerFactory.getLogger(Membership.class);
    private static final Duration LOOK_INTERVAL = Duration.ofMillis(100);
    private static final Duration LEAVE_TIMEOUT = Duration.ofSeconds(3);

    final Cluster cluster;
    final ClusterTables tables;
    final Timings timings = Timings.CONFIGURED;
    final Silences silences = new Silences();

    final Pools pools;
    private final FlushMarks flushed;
    private final Peers peers;
    private final Lease lease = new Lease(timings.lease());
    private final FormatGate formatGate = new FormatGate();
    private final CompletableFuture<String> lost = new CompletableFuture<>();
    private final List<Chore> chores = new CopyOnWriteArrayList<>();

    private volatile List<Roster.Entry> rows = List.of();
    private volatile View view = View.EMPTY;
    private volatile LongConsumer goneListener = _ -> {};
    private volatile boolean leaving;

    public Membership(ActorSystem<?> system, ClusterTables tables, Pools pools, FlushMarks flushed) {
        this.tables = tables;
        this.pools = pools;
        this.flushed = flushed;

        cluster = Cluster.get(system);
        String address = Peer.addressOf(cluster.selfAddress());
        peers = new Peers(
                (ExtendedActorSystem) system.classicSystem(), new Peer(tables.self(), address), timings, pools.peer());
        peers.serve(Wire.Request.KindCase.FLUSHED, (_, request) -> {
            flushed.raise(request.getFlushed().getUpToMap());
            return CompletableFuture.completedFuture(Values.DONE);
        });
        Arbiter.bind(system, this);
        chores.add(pools.every(timings.round(), peers::probe));
        chores.add(pools.every(LOOK_INTERVAL, this::look));
    }

    /**
     * Founds a cluster or joins one, and returns this node's name once it is up. It waits for as long as no seed answers.
     *
     * @param discovery takes the place of the applicant's seeds
     * @throws StartFailure if the seeds and the database belong to different clusters
     */
    public String join(
            Applicant applicant, Optional<Supplier<Leads>> discovery, Heartbeat.Report report, ContextFiles files) {
        Supplier<Leads> leads =
                discovery.orElse(() -> Leads.of(applicant.seeds(), peers.self().address()));
        Admission admission = new Admission(this, applicant, leads, files.folder());
        // Admission deletes the rows of older nodes that have crashed, and those nodes may be about to start again.
        tables.formats().rememberNodes();
        String name = admission.enter();
        files.deleteFreed();
        Heartbeat heartbeat = new Heartbeat(this, flushed, report);
        heartbeat.beat();
        chores.add(pools.every(timings.beat(), heartbeat::beat));
        chores.add(pools.every(timings.beat(), heartbeat::standIn));
        chores.add(pools.every(LOOK_INTERVAL, heartbeat::expelGone));
        admission.awaitUp();
        look();
        heartbeat.up();
        // The first step is taken here, so that a node never serves under an older format than its cluster has.
        FormatUpgrade upgrade = new FormatUpgrade(tables.formats(), formatGate, this::readView);
        upgrade.step();
        chores.add(pools.every(timings.round(), upgrade::step));
        admission.welcomeOthers(heartbeat::lastBeat);
        cluster.registerOnMemberRemoved(() -> {
            lose("the cluster has downed this node");
        });
        return name;
    }

    public FormatGate formatGate() {
        return formatGate;
    }

    public Peers peers() {
        return peers;
    }

    public Lease lease() {
        return lease;
    }

    /** At most a beat old, unless the database is away. */
    public View view() {
        return view;
    }

    /** Whether this is the node that places slots, and does what only one node should. */
    public boolean isCoordinator() {
        return view.node(tables.self()).filter(View.Node::coordinator).isPresent();
    }

    /** As it is now. It blocks on the database. */
    public View readView() {
        return View.of(tables.roster().read(), cluster.state());
    }

    /** Completes, with the reason, if the node has lost its place for good. It must then exit. */
    public CompletableFuture<String> lost() {
        return lost;
    }

    /** Deletes every set of a range of databases, and completes once no node can still answer from one as its owner. */
    public CompletableFuture<Void> flush(int first, int last) {
        return tables.later(() -> flushAndListNodes(first, last)).thenCompose(nodes -> {
            var news = Wire.Request.newBuilder().setFlushed(flushed.encode()).build();
            // A node that does not answer learns of it with its next lease.
            var answers = nodes.stream().map(row -> peers.ask(Peer.of(row.node()), news));
            var known = Futures.all(answers.toList()).exceptionallyCompose(_ -> new CompletableFuture<>());
            return known.completeOnTimeout(null, leaseOver().toMillis(), TimeUnit.MILLISECONDS);
        });
    }

    /** Stops answering as an owner and frees this node's slots, so that nobody has to wait for its lease to end. */
    public void leave() {
        leaving = true;
        lease.end();
        chores.forEach(Chore::stop);
        peers.close();
        try {
            CompletableFuture.runAsync(() -> tables.roster().leave(tables.self()), pools.background())
                    .orTimeout(LEAVE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        } catch (CompletionException | RejectedExecutionException _) {
            LOG.warn("Could not tell the database that this node has left, so its slots stay taken for a few seconds");
        }
    }

    void lose(String reason) {
        lease.end();
        if (!leaving) {
            lost.complete(reason);
        }
    }

    /** The listener is told, briefly, the id of each node that has lost its place. */
    public void onGone(LongConsumer listener) {
        goneListener = listener;
    }

    /** How long another node must have been silent for its lease to be over. */
    Duration leaseOver() {
        return formatGate.allows(ClusterFormat.V2) ? timings.leaseOver() : timings.takeover();
    }

    /** Reads the table of nodes. One thread at a time may call. */
    List<Roster.Entry> readRoster() {
        List<Roster.Entry> read = tables.roster().read();
        silences.observe(read);
        rows = read;
        look();
        return read;
    }

    private List<Roster.Entry> flushAndListNodes(int first, int last) {
        tables.flushes().flush(first, last);
        try {
            flushed.raise(tables.flushes().marks());
            return tables.roster().read();
        } catch (StorageException e) {
            String reason = "the sets were deleted, but the database failed before every node knew";
            throw new StorageException(StorageException.Kind.OUTCOME_UNKNOWN, reason, e);
        }
    }

    private synchronized void look() {
        View before = view;
        view = View.of(rows, cluster.state());
        if (cluster.selfMember().status().equals(org.apache.pekko.cluster.MemberStatus.down())) {
            lose("the cluster has downed this node");
        }
        for (View.Node node : before.nodes()) {
            boolean stays = view.node(node.id())
                    .filter(now -> !now.row().deposed() && (now.member() || !node.member()))
                    .isPresent();
            if (!stays && !node.row().deposed() && node.id() != tables.self()) {
                if (node.member()) {
                    LOG.info("Node {} at {} has left the cluster", node.name(), node.address());
                }
                goneListener.accept(node.id());
                peers.gone(node.peer());
            }
        }
        for (View.Node node : view.nodes()) {
            if (view.isUp(node.id()) && !before.isUp(node.id()) && node.id() != tables.self()) {
                LOG.info("Node {} at {} is up", node.name(), node.address());
            }
        }
    }
}
