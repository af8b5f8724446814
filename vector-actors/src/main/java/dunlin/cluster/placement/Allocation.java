package dunlin.cluster.placement;

import static java.util.Objects.requireNonNull;

import dunlin.cluster.Membership;
import dunlin.cluster.Peer;
import dunlin.cluster.View;
import dunlin.persistence.StorageException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.Address;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.sharding.ShardCoordinator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.immutable.IndexedSeq;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;

/** Tells Cluster Sharding's coordinator what the {@link PlacementPlan} says. It takes a slot from its node only for a cutover. */
final class Allocation extends ShardCoordinator.AbstractShardAllocationStrategy {
    private static final Logger LOG = LoggerFactory.getLogger(Allocation.class);

    private final Membership membership;
    private final Cluster cluster;
    private final PlacementPlan plan;
    private final Executor planner;
    private final Map<String, Peer> cutovers = new ConcurrentHashMap<>();

    /** @param planner runs one task at a time */
    Allocation(Membership membership, Cluster cluster, PlacementPlan plan, Executor planner) {
        this.membership = membership;
        this.cluster = cluster;
        this.plan = plan;
        this.planner = planner;
    }

    void cutOver(int slot, Peer target) {
        plan.forget(slot);
        cutovers.put(Integer.toString(slot), target);
    }

    @Override
    public Future<ActorRef> allocateShard(ActorRef requester, String shard, Map<ActorRef, IndexedSeq<String>> regions) {
        if (regions.size() == 1) {
            return Future.successful(regions.keySet().iterator().next());
        }
        int slot = Integer.parseInt(shard);
        Optional<ActorRef> known = plan.known(slot, membership.view()).flatMap(node -> regionOf(node.peer(), regions));
        if (known.isPresent()) {
            return Future.successful(known.get());
        }
        // Without the database, as when this node is stopping, there is no answer. The region asks again.
        CompletableFuture<ActorRef> choice = new CompletableFuture<>();
        try {
            planner.execute(() -> {
                try {
                    choice.complete(choose(slot, regions));
                } catch (StorageException e) {
                    LOG.debug("Could not place slot {}", slot, e);
                }
            });
        } catch (RejectedExecutionException _) {
            // The node has stopped.
        }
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
                    && cluster.state().getUnreachable().isEmpty()
                    && regions.entrySet().stream()
                            .anyMatch(region -> !region.getKey().equals(target.get())
                                    && region.getValue().contains(shard))) {
                leaving.add(shard);
            }
        }
        return Future.successful(leaving);
    }

    private ActorRef choose(int slot, Map<ActorRef, IndexedSeq<String>> regions) {
        Map<View.Node, List<Integer>> allocated = new LinkedHashMap<>();
        for (View.Node node : membership.readView().nodes()) {
            regionOf(node.peer(), regions).filter(_ -> node.member()).ifPresent(region -> {
                List<String> shards = CollectionConverters.asJava(requireNonNull(regions.get(region)));
                allocated.put(node, shards.stream().map(Integer::valueOf).toList());
            });
        }
        return allocated.isEmpty()
                ? regions.keySet().iterator().next()
                : regionOf(plan.choose(slot, allocated).peer(), regions).orElseThrow();
    }

    private Optional<ActorRef> regionOf(Peer node, Map<ActorRef, ?> regions) {
        Function<Address, Address> full = address -> address.hasLocalScope() ? cluster.selfAddress() : address;
        return regions.keySet().stream()
                .filter(region -> full.apply(region.path().address()).hostPort().endsWith("@" + node.address()))
                .findFirst();
    }
}
