package dunlin.cluster;

import dunlin.persistence.SetStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.sharding.ShardCoordinator;
import scala.collection.immutable.IndexedSeq;
import scala.concurrent.Future;
import scala.jdk.javaapi.FutureConverters;

/**
 * Chooses the node of a slot that has none: the one that the database still names, else one with replicas or files of
 * its sets, else the one with the fewest slots among those of the newest version. It moves no slot that has a node.
 */
final class Allocation extends ShardCoordinator.AbstractShardAllocationStrategy {
    private final Membership membership;
    private final SetStore store;

    /** Slots that were given to each region, but that the coordinator may not have recorded yet. */
    private final Map<String, ActorRef> recent = new HashMap<>();

    Allocation(Membership membership, SetStore store) {
        this.membership = membership;
        this.store = store;
    }

    @Override
    public Future<ActorRef> allocateShard(ActorRef requester, String shard, Map<ActorRef, IndexedSeq<String>> regions) {
        if (regions.size() == 1) {
            return Future.successful(regions.keySet().iterator().next());
        }
        // Without the database, as when this node is stopping, there is no answer. The region asks again.
        CompletableFuture<ActorRef> choice = new CompletableFuture<>();
        var _ = store.withTables(tables -> tables.slots().warmest(Integer.parseInt(shard)))
                .thenAccept(warm -> choice.complete(choose(shard, warm, regions)));
        return FutureConverters.asScala(choice);
    }

    @Override
    public Future<Set<String>> rebalance(Map<ActorRef, IndexedSeq<String>> regions, Set<String> underWay) {
        return Future.successful(Set.of());
    }

    private synchronized ActorRef choose(String shard, List<Long> warm, Map<ActorRef, IndexedSeq<String>> regions) {
        record Candidate(ActorRef region, Member member, int warmth, long slots) {}
        recent.entrySet()
                .removeIf(given -> !regions.containsKey(given.getValue())
                        || regions.values().stream().anyMatch(shards -> shards.contains(given.getKey())));
        recent.remove(shard);
        List<Candidate> candidates = new ArrayList<>();
        View view = membership.view();
        for (Member member : membership.cluster.state().getMembers()) {
            int warmth = view.nodes().stream()
                    .filter(node ->
                            node.row().node().member() == member.uniqueAddress().longUid())
                    .mapToInt(node -> warm.indexOf(node.id()))
                    .filter(rank -> rank >= 0)
                    .findFirst()
                    .orElse(Integer.MAX_VALUE);
            regions.forEach((region, shards) -> {
                var address = region.path().address();
                if (member.address().equals(address.hasLocalScope() ? membership.cluster.selfAddress() : address)) {
                    candidates.add(new Candidate(
                            region,
                            member,
                            warmth,
                            (long) shards.size() + Collections.frequency(recent.values(), region)));
                }
            });
        }
        ActorRef chosen = candidates.stream()
                .min(Comparator.comparingInt(Candidate::warmth)
                        .thenComparing(candidate -> candidate.member().appVersion(), Comparator.reverseOrder())
                        .thenComparingLong(Candidate::slots))
                .map(Candidate::region)
                .orElseGet(() -> regions.keySet().iterator().next());
        recent.put(shard, chosen);
        return chosen;
    }
}
