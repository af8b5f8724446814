package dunlin.cluster.placement;

import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.wire.proto.Wire;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.Adapter;
import org.apache.pekko.actor.typed.javadsl.Behaviors;

/** Lives in its slot's shard, beside the sets. When asked, it claims the slot for its node and says where it is. */
final class SlotEntity {
    /** A shard that has started on this node. */
    record Shard(int slot, ActorRef<?> actor) {}

    private SlotEntity() {}

    static Behavior<Wire.Summons> create(int slot, ActorRef<Object> watcher, SlotOwnership ownership, Peers peers) {
        // What Pekko hands an entity as its shard is one stand-in for them all.
        return Behaviors.setup(context -> answer(
                new Shard(slot, Adapter.toTyped(Adapter.toClassic(context).parent())), watcher, ownership, peers));
    }

    private static Behavior<Wire.Summons> answer(
            Shard shard, ActorRef<Object> watcher, SlotOwnership ownership, Peers peers) {
        Wire.Request located =
                Wire.Request.newBuilder().setLocated(shard.slot()).build();
        return Behaviors.receiveMessage(summons -> {
            CompletableFuture<Boolean> held = ownership.claim(shard.slot(), shard);
            var _ = (summons.getEarly() ? CompletableFuture.completedFuture(true) : held).thenAccept(here -> {
                if (here) {
                    peers.tell(Peer.of(summons.getAsker()), located);
                }
            });
            watcher.tell(shard);
            return Behaviors.same();
        });
    }

    /** Outlives the entities, and gives a slot up once its shard has stopped them all. */
    static Behavior<Object> watcher(SlotOwnership ownership) {
        record Ended(Shard shard) {}
        return Behaviors.receive((context, message) -> {
            switch (message) {
                case Shard shard -> context.watchWith(shard.actor(), new Ended(shard));
                case Ended(Shard shard) -> ownership.shardEnded(shard.slot(), shard);
                default -> {}
            }
            return Behaviors.same();
        });
    }
}
