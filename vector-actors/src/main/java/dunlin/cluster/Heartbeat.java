package dunlin.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dunlin.persistence.jdbc.Roster;
import dunlin.service.Futures;
import dunlin.service.VectorService.MemoryUse;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews the lease through the database, and expels the nodes that have gone once theirs is over.
 *
 * <p>While the database does not answer, a promise from every other node stands in for it. So reads go on through an
 * outage, but not on a node that is cut off.
 */
public final class Heartbeat {
    private static final Logger LOG = LoggerFactory.getLogger(Heartbeat.class);
    private static final Wire.Request PING =
            Wire.Request.newBuilder().setPing(Values.NONE).build();

    /** In beats. Counting them, and not the time, has a node that was paused hear from the database first. */
    private static final int MISSED_BEFORE_PINGS = 3;

    private final Membership membership;
    private final FlushMarks flushed;
    private final Report report;
    private final long self;
    private final CrashDetector crashes;
    private final int beatsPerFailover;
    private final AtomicInteger missed = new AtomicInteger();
    private final AtomicInteger missedAlone = new AtomicInteger();
    private volatile long lastBeat;
    private volatile boolean up;
    private long prunable;
    private long pruned;

    /**
     * What goes into each beat.
     *
     * @param settled the lowest number of a batch that this node may still send. It starts at 0
     */
    public record Report(IntSupplier slots, Supplier<MemoryUse> memory, LongSupplier settled) {}

    Heartbeat(Membership membership, FlushMarks flushed, Report report) {
        this.membership = membership;
        this.flushed = flushed;
        this.report = report;
        self = membership.peers().self().id();
        crashes = new CrashDetector(membership);
        beatsPerFailover = membership.timings.beatsIn(membership.timings.failover());
        membership.peers().serve(Wire.Request.KindCase.PING, (from, _) -> completedFuture(promise(from)));
    }

    long lastBeat() {
        return lastBeat;
    }

    /** A node that went before this one came may hold promises that this one knows nothing of, so the wait starts anew. */
    void up() {
        membership.view().nodes().forEach(node -> membership.silences.reset(node.id()));
        up = true;
    }

    /** Blocks on the database. */
    void beat() {
        long asked = System.nanoTime();
        long settled = report.settled().getAsLong();
        MemoryUse memory = report.memory().get();
        var load = new Roster.Load(report.slots().getAsInt(), memory.loadedSets(), memory.used(), memory.budget());
        long beat = membership.tables.roster().beat(self, load, settled);
        if (beat == 0) {
            membership.lose("the other nodes have taken this one's place");
            return;
        }
        lastBeat = beat;
        flushed.raise(membership.tables.flushes().marks());
        membership.readRoster();
        membership.lease().renew(asked);
        missed.set(0);
        missedAlone.set(0);
        if (up) {
            crashes.look();
        }
        if (beat % beatsPerFailover == 0) {
            if (prunable > pruned) {
                membership.tables.receipts().prune(self, prunable);
                pruned = prunable;
            }
            prunable = settled;
        }
    }

    /** Blocks on the database, for as long as it takes to delete all that a node held. So it is no part of a beat. */
    void expelGone() {
        for (View.Node node : membership.view().nodes()) {
            if (hasGone(node) && membership.tables.roster().expel(node.row())) {
                LOG.info("The slots of node {} are free for others", node.name());
            }
        }
    }

    /** To be run once a beat, apart from {@link #beat}, which the database can hold up. */
    void standIn() {
        View view = membership.view();
        if (missed.incrementAndGet() < MISSED_BEFORE_PINGS || !view.complete()) {
            return;
        }
        long asked = System.nanoTime();
        List<CompletableFuture<Wire.Reply>> replies = view.nodes().stream()
                .filter(node -> node.id() != self && !node.row().deposed())
                .map(node -> membership.peers().ask(node.peer(), PING))
                .toList();
        var _ = Futures.results(replies).thenAccept(answers -> onReplies(asked, answers));
    }

    private void onReplies(long asked, List<Wire.Reply> replies) {
        if (replies.stream().allMatch(Wire.Reply::hasPong)) {
            replies.forEach(reply -> flushed.raise(reply.getPong().getFlushed().getUpToMap()));
            membership.lease().renew(asked);
        }
        if (replies.stream().noneMatch(reply -> reply.getPong().getReachesDatabase())) {
            missedAlone.set(0);
        } else if (missedAlone.incrementAndGet() >= beatsPerFailover) {
            membership.lose("this node cannot reach the database, and others can");
        }
    }

    private synchronized Wire.Reply promise(Peer to) {
        Optional<View.Node> asker = membership.view().node(to.id());
        if (asker.filter(node -> node.member() && !node.row().deposed()).isEmpty()) {
            return Values.ELSEWHERE;
        }
        membership.silences.reset(to.id());
        return Wire.Reply.newBuilder()
                .setPong(Wire.Pong.newBuilder()
                        .setReachesDatabase(missed.get() < MISSED_BEFORE_PINGS)
                        .setFlushed(flushed.encode()))
                .build();
    }

    /** A node that is no member and was not deposed may only be slow to join. */
    private synchronized boolean hasGone(View.Node node) {
        boolean deposed = node.row().deposed();
        Duration silence = deposed ? membership.leaseOver() : membership.timings.takeover();
        return up
                && node.id() != self
                && (deposed || !node.member())
                && membership.silences.isSilentFor(node.id(), silence);
    }
}
