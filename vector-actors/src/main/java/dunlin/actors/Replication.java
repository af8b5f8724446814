package dunlin.actors;

import dunlin.cluster.Membership;
import dunlin.cluster.Timings;
import dunlin.cluster.View;
import dunlin.persistence.Threads;
import dunlin.persistence.store.SetStore;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The owner's side of replicas: chooses their nodes for the sets that are loaded here, replaces them, and feeds them. */
final class Replication {
    private static final Logger LOG = LoggerFactory.getLogger(Replication.class);
    private static final Duration TICK = Duration.ofMillis(250);

    /** Replicas that have nothing to catch up on are asked how they are, one in this time and each at most once a second. */
    private static final Duration REMINDER_SPACING = Duration.ofMillis(5);

    private static final int SETS_AT_ONCE = 256;

    private final SetStore store;
    private final Residents residents;
    private final Authority authority;
    private final Membership membership;
    private final Auditor auditor;
    private final Map<Long, ReplicaLink.Window> windows = new HashMap<>();
    private final ScheduledExecutorService thread = Threads.timer("replication");
    private final AtomicBoolean assignmentQueued = new AtomicBoolean();

    Replication(SetStore store, Residents residents, Authority authority, Membership membership, Auditor auditor) {
        this.store = store;
        this.residents = residents;
        this.authority = authority;
        this.membership = membership;
        this.auditor = auditor;
    }

    void start() {
        Threads.repeat(thread, TICK, this::remind);
        Threads.repeat(thread, TICK, this::assign);
    }

    void stop() {
        thread.shutdownNow();
    }

    void committed(Resident resident, byte[] event) {
        resident.links.forEach(link -> link.committed(event));
    }

    void dropped(Resident resident) {
        resident.links.forEach(ReplicaLink::retire);
    }

    /** Spares a set that has just become this node's the wait for the next tick. A failure is left to that. */
    void assignSoon() {
        if (membership.view().nodes().size() > 1
                && !thread.isShutdown()
                && assignmentQueued.compareAndSet(false, true)) {
            var _ = thread.schedule(this::assign, 10, TimeUnit.MILLISECONDS);
        }
    }

    /** Returns once every set that is loaded here has its replicas on record. */
    void assignNow() {
        CompletableFuture.runAsync(this::assign, thread).join();
    }

    private void remind() {
        Duration silence = Duration.ofSeconds(1)
                .plus(REMINDER_SPACING.multipliedBy(residents.all().size()));
        for (Resident resident : residents.all()) {
            if (authority.owns(resident)) {
                resident.links.forEach(link -> link.remind(silence));
            } else {
                resident.links = List.of();
            }
        }
    }

    private void assign() {
        assignmentQueued.set(false);
        View view = membership.view();
        List<View.Node> others = view.nodes().stream()
                .filter(node -> node.id() != store.nodeId()
                        && node.member()
                        && !node.row().deposed()
                        && !node.row().draining())
                .toList();
        windows.keySet().removeIf(node -> view.node(node).isEmpty());
        Map<Resident, List<View.Node>> changes = new HashMap<>();
        for (Resident resident : residents.all()) {
            if (authority.vouchesFor(resident) && !isComplete(resident, others)) {
                List<Long> linked =
                        resident.links.stream().map(link -> link.node.id()).toList();
                boolean known = resident.linkedInTerm == resident.term;
                List<View.Node> chosen = choose(
                        resident, known ? linked : store.tables().replicas().holders(resident.key), others);
                if (!known || !chosen.stream().map(View.Node::id).toList().equals(linked)) {
                    changes.put(resident, chosen);
                }
            }
            if (changes.size() == SETS_AT_ONCE) {
                record(changes);
            }
        }
        record(changes);
    }

    private static boolean isComplete(Resident resident, List<View.Node> others) {
        List<ReplicaLink> links = resident.links;
        int alive = 0;
        for (ReplicaLink link : links) {
            for (View.Node node : others) {
                alive += node.id() == link.node.id() ? 1 : 0;
            }
        }
        return alive == links.size()
                && alive == Math.min(resident.wantedReplicas(), others.size())
                && (others.isEmpty() || resident.linkedInTerm == resident.term);
    }

    /**
     * Keeps the replicas that there are. New ones go where there is a copy already, as on the source of a migration. Else they
     * go by a ranking of the nodes for each slot, so that the sets of a slot, which fail over together, have theirs on the
     * same node.
     */
    private List<View.Node> choose(Resident resident, List<Long> present, List<View.Node> others) {
        List<View.Node> candidates = others.stream()
                .filter(node -> present.contains(node.id()) || node.takesSets())
                .toList();
        List<Long> warm = candidates.size() > resident.wantedReplicas()
                ? store.tables().replicas().withFiles(resident.copy.id())
                : List.of();
        return candidates.stream()
                .sorted(Comparator.<View.Node, Boolean>comparing(node -> !present.contains(node.id()))
                        .thenComparing(node -> !warm.contains(node.id()))
                        .thenComparingLong(node -> rank(resident.slot, node)))
                .limit(resident.wantedReplicas())
                .sorted(Comparator.comparing(View.Node::name))
                .toList();
    }

    private static long rank(int slot, View.Node node) {
        return new SplittableRandom(((long) node.name().hashCode() << Integer.SIZE) + slot).nextLong();
    }

    /** The table comes first, because a node drops a replica that it does not find there. */
    private void record(Map<Resident, List<View.Node>> changes) {
        if (changes.isEmpty()) {
            return;
        }
        Map<Long, List<Long>> rows = new HashMap<>();
        changes.forEach((resident, nodes) ->
                rows.put(resident.copy.id(), nodes.stream().map(View.Node::id).toList()));
        store.tables().replicas().assign(rows);
        changes.forEach(this::relink);
        changes.clear();
    }

    private void relink(Resident resident, List<View.Node> nodes) {
        Map<Long, ReplicaLink> before = new HashMap<>();
        resident.links.forEach(link -> before.put(link.node.id(), link));
        resident.links = nodes.stream()
                .map(node -> Objects.requireNonNullElseGet(
                        before.remove(node.id()),
                        () -> new ReplicaLink(
                                node,
                                resident,
                                membership.peers(),
                                windows.computeIfAbsent(node.id(), _ -> new ReplicaLink.Window()),
                                () -> auditor.checkOwnCopy(resident))))
                .toList();
        resident.linkedInTerm = resident.term;
        before.values().stream()
                .filter(link -> membership.view().isUp(link.node.id()))
                .forEach(ReplicaLink::retire);
        resident.links.forEach(link -> link.remind(Timings.PATIENCE));
        LOG.debug(
                "Set {} has its replicas on {}",
                resident.copy.id(),
                nodes.stream().map(View.Node::name).toList());
    }
}
