package dunlin.cluster;

import static java.util.Objects.requireNonNull;

import dunlin.persistence.jdbc.Slots;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.Address;
import org.apache.pekko.cluster.sharding.ShardCoordinator;
import scala.collection.immutable.IndexedSeq;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;

/**
 * Chooses the node of a slot that has none: the target of its cutover, or the owner that the database still names. Else,
 * among the nodes that take sets, the pinned one, one with replicas or files of its sets, or the one with the fewest slots
 * on the newest version. There, the partitions of one set keep apart. It takes a slot from its node only for a cutover.
 */
final class Allocation extends ShardCoordinator.AbstractShardAllocationStrategy {
    private final Membership membership;

    /** Slots that were given to each region, but that the coordinator may not have recorded yet. */
    private final Map<String, ActorRef> recent = new HashMap<>();

    private final Map<String, Peer> cutovers = new ConcurrentHashMap<>();

    private record Facts(View view, List<Long> claimants, List<Long> warm, List<Integer> siblings) {}

    private record Candidate(ActorRef region, View.Node node, long slots) {}

    Allocation(Membership membership) {
        this.membership = membership;
    }

    void cutOver(int slot, Peer target) {
        cutovers.put(Integer.toString(slot), target);
    }

    @Override
    public Future<ActorRef> allocateShard(ActorRef requester, String shard, Map<ActorRef, IndexedSeq<String>> regions) {
        if (regions.size() == 1) {
            return Future.successful(regions.keySet().iterator().next());
        }
        int slot = Integer.parseInt(shard);
        // Without the database, as when this node is stopping, there is no answer. The region asks again.
        CompletableFuture<ActorRef> choice = new CompletableFuture<>();
        Slots slots = membership.tables.slots();
        Supplier<Facts> lookUp = () ->
                new Facts(membership.readView(), slots.claimants(slot), slots.warmest(slot), slots.siblings(slot));
        var _ = membership.tables.later(lookUp).thenAccept(facts -> choice.complete(choose(shard, facts, regions)));
        return FutureConverters.asScala(choice);
    }

    /** A hand-off holds the slot's writes until every region has answered, so none starts while a node is out of reach. */
    @Override
    public Future<Set<String>> rebalance(Map<ActorRef, IndexedSeq<String>> regions, Set<String> underWay) {
        Set<String> leaving = new HashSet<>();
        for (String shard : List.copyOf(cutovers.keySet())) {
            Optional<ActorRef> target = regionOf(requireNonNull(cutovers.remove(shard)), regions);
            if (target.isPresent()
                    && !underWay.contains(shard)
                    && membership.cluster.state().getUnreachable().isEmpty()
                    && regions.entrySet().stream()
                            .anyMatch(region -> !region.getKey().equals(target.get())
                                    && region.getValue().contains(shard))) {
                leaving.add(shard);
            }
        }
        return Future.successful(leaving);
    }

    private synchronized ActorRef choose(String shard, Facts facts, Map<ActorRef, IndexedSeq<String>> regions) {
        regions.values().forEach(shards -> CollectionConverters.asJava(shards).forEach(recent::remove));
        recent.values().retainAll(regions.keySet());
        recent.remove(shard);
        List<Candidate> candidates = new ArrayList<>();
        for (View.Node node : facts.view().nodes()) {
            regionOf(node.peer(), regions).filter(_ -> node.member()).ifPresent(region -> {
                long recorded = requireNonNull(regions.get(region)).size();
                candidates.add(new Candidate(region, node, recorded + Collections.frequency(recent.values(), region)));
            });
        }
        Comparator<View.Node> preference = View.Node.inOrderOf(facts.claimants())
                .thenComparing(node -> !node.takesSets())
                .thenComparing(View.Node.inOrderOf(facts.warm()))
                .thenComparing(View.Node::version, Comparator.reverseOrder());
        ActorRef chosen = candidates.stream()
                .min(Comparator.comparing(Candidate::node, preference)
                        .thenComparingLong(candidate -> countAt(candidate.region(), facts.siblings(), regions))
                        .thenComparingLong(Candidate::slots))
                .map(Candidate::region)
                .orElseGet(() -> regions.keySet().iterator().next());
        recent.put(shard, chosen);
        return chosen;
    }

    private long countAt(ActorRef region, List<Integer> slots, Map<ActorRef, IndexedSeq<String>> regions) {
        return slots.stream()
                .map(String::valueOf)
                .filter(shard -> region.equals(recent.get(shard))
                        || requireNonNull(regions.get(region)).contains(shard))
                .count();
    }

    private Optional<ActorRef> regionOf(Peer node, Map<ActorRef, ?> regions) {
        Function<Address, Address> full =
                address -> address.hasLocalScope() ? membership.cluster.selfAddress() : address;
        return regions.keySet().stream()
                .filter(region -> full.apply(region.path().address()).hostPort().endsWith("@" + node.address()))
                .findFirst();
    }
}
