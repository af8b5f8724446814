package dunlin.actors.replication;

import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.CommitListener;
import dunlin.cluster.Membership;
import dunlin.cluster.Timings;
import dunlin.cluster.View;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.persistence.Chore;
import dunlin.persistence.Pools;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.service.SetInfo;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** The owner's side of replicas: chooses their nodes for the sets that are loaded here, replaces them, and feeds them. */
public final class Replicator implements CommitListener {

    private static final Duration TICK = Duration.ofMillis(250);

    /** Replicas that have nothing to catch up on are asked how they are, one in this time and each at most once a second. */
    private static final Duration REMINDER_SPACING = Duration.ofMillis(5);

    private static final int SETS_AT_ONCE = 256;

    /** The best nodes for a partition's replicas change when the set's other partitions move. */
    private static final Duration REVIEW_INTERVAL = Duration.ofSeconds(5);

    private final ClusterTables tables;
    private final Residents residents;

    private final Membership membership;
    private final BooleanSupplier failingOver;
    private final Auditor auditor;
    private final Chore rounds;

    /** The bytes of events on their way to each node, for all sets. */
    private final Map<Long, AtomicLong> windows = new HashMap<>();

    private final Map<Resident, Chosen> chosen = new ConcurrentHashMap<>();

    private long reviewedAt = System.nanoTime();

    /** The replicas of an owner's copy, and the term in which they were chosen. */
    private record Chosen(List<ReplicaLink> links, long term) {
        static final Chosen NONE = new Chosen(List.of(), SlotOwnership.NONE);
    }

    /** No replica is made while {@code failingOver} holds, since thousands of loads would slow the failover down. */
    public Replicator(
            ClusterTables tables,
            Residents residents,
            Membership membership,
            BooleanSupplier failingOver,
            Auditor auditor,
            Pools pools) {
        this.failingOver = failingOver;

        this.tables = tables;
        this.residents = residents;

        this.membership = membership;
        this.auditor = auditor;
        rounds = pools.sweep(TICK, this::round);
    }

    public void stop() {
        rounds.stop();
    }

    @Override
    public void committed(Resident resident, byte[] event) {
        linksOf(resident).forEach(link -> link.committed(event));
    }

    @Override
    public void dropped(Resident resident) {
        linksOf(resident).forEach(ReplicaLink::retire);
    }

    /** Spares a set that has just become this node's the wait for the next tick. A failure is left to that. */
    @Override
    public void promoted() {
        if (membership.view().nodes().size() > 1) {
            rounds.hurry();
        }
    }

    /** The replicas of all the sets that this node owns. */
    public Stream<SetInfo.Replica> describeAll() {
        return residents.all().stream().flatMap(resident -> describe(resident, resident.copy.head()).stream());
    }

    /** How far the replicas of an owner's copy are behind a sequence number. */
    public List<SetInfo.Replica> describe(Resident resident, long sequence) {
        return linksOf(resident).stream().map(link -> link.describe(sequence)).toList();
    }

    private List<ReplicaLink> linksOf(Resident resident) {
        return chosen.getOrDefault(resident, Chosen.NONE).links();
    }

    private List<Long> linkedNodes(Resident resident) {
        return linksOf(resident).stream().map(link -> link.node.id()).toList();
    }

    private boolean isChosenInThisTerm(Resident resident) {
        return chosen.getOrDefault(resident, Chosen.NONE).term() == resident.term();
    }

    /** A staged set has none until it gets its key. */
    private static int wantedReplicas(Resident resident) {
        return resident.key.isStaged() ? 0 : resident.copy.settings().replicas();
    }

    private void round() {
        if (failingOver.getAsBoolean()) {
            return;
        }
        chosen.keySet().removeIf(resident -> resident.isGone() || !resident.isOwned());
        Duration silence = REMINDER_SPACING.multipliedBy(chosen.size()).plusSeconds(1);
        chosen.values().forEach(replicas -> replicas.links.forEach(link -> link.remind(silence)));
        assign();
    }

    /** Returns once every set that is loaded here has its replicas on record. */
    synchronized void assign() {
        View view = membership.view();
        List<View.Node> others = new ArrayList<>(view.nodes());
        others.removeIf(node -> node.id() == tables.self() || !node.mayHoldReplicas());
        windows.keySet().removeIf(node -> view.node(node).isEmpty());
        boolean review = System.nanoTime() - reviewedAt > REVIEW_INTERVAL.toNanos();
        reviewedAt = review ? System.nanoTime() : reviewedAt;
        Map<ShardKey, List<Long>> partitionReplicas = new HashMap<>();
        chosen.keySet().stream()
                .filter(resident -> resident.key.isPartition())
                .forEach(resident -> partitionReplicas.put(resident.key, linkedNodes(resident)));
        var choice = new ReplicaChoice(tables, others, partitionReplicas);
        Map<Resident, List<View.Node>> changes = new HashMap<>();
        for (Resident resident : residents.all()) {
            if (resident.isVouchedFor() && (!isComplete(resident, others) || (review && resident.key.isPartition()))) {
                List<Long> linked = linkedNodes(resident);
                boolean known = isChosenInThisTerm(resident);
                List<Long> present = known ? linked : tables.replicas().holders(resident.key);
                List<View.Node> nodes =
                        choice.choose(resident.key, resident.setId(), wantedReplicas(resident), present);
                if (!known || !nodes.stream().map(View.Node::id).toList().equals(linked)) {
                    changes.put(resident, nodes);
                }
            }
            if (changes.size() == SETS_AT_ONCE) {
                record(changes);
            }
        }
        record(changes);
    }

    private boolean isComplete(Resident resident, List<View.Node> others) {
        List<ReplicaLink> links = linksOf(resident);
        long alive = others.stream()
                .filter(node -> links.stream().anyMatch(link -> link.node.id() == node.id()))
                .count();
        return alive == links.size()
                && alive == Math.min(wantedReplicas(resident), others.size())
                && (others.isEmpty() || isChosenInThisTerm(resident));
    }

    /** The table comes first, because a node drops a replica that it does not find there. */
    private void record(Map<Resident, List<View.Node>> changes) {
        if (changes.isEmpty()) {
            return;
        }
        Map<Long, List<Long>> rows = new HashMap<>();
        changes.forEach((resident, nodes) ->
                rows.put(resident.setId(), nodes.stream().map(View.Node::id).toList()));
        tables.replicas().assign(rows);
        changes.forEach(this::relink);
        changes.clear();
    }

    private void relink(Resident resident, List<View.Node> nodes) {
        Map<Long, ReplicaLink> before = new HashMap<>();
        linksOf(resident).forEach(link -> before.put(link.node.id(), link));
        List<ReplicaLink> links = new ArrayList<>();
        for (View.Node node : nodes) {
            AtomicLong window = windows.computeIfAbsent(node.id(), _ -> new AtomicLong());
            ReplicaLink kept = before.remove(node.id());
            links.add(kept != null ? kept : new ReplicaLink(node, resident, membership.peers(), window, auditor));
        }
        chosen.put(resident, new Chosen(links, resident.term()));
        before.values().stream()
                .filter(link -> membership.view().isUp(link.node.id()))
                .forEach(ReplicaLink::retire);
        links.forEach(link -> link.remind(Timings.PATIENCE));
    }
}
