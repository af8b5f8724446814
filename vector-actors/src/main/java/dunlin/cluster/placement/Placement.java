package dunlin.cluster.placement;

import dunlin.cluster.Membership;
import dunlin.cluster.Peer;
import dunlin.cluster.Peers;
import dunlin.persistence.Pools;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.actor.typed.Props;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.sharding.typed.ShardingMessageExtractor;
import org.apache.pekko.cluster.sharding.typed.javadsl.ClusterSharding;
import org.apache.pekko.cluster.sharding.typed.javadsl.Entity;
import org.apache.pekko.cluster.sharding.typed.javadsl.EntityTypeKey;
import org.jspecify.annotations.Nullable;

/**
 * Cluster Sharding, with a shard for each slot, and what this node has learnt from it about who owns which. Only small
 * summonses go through it. Data goes straight to the owner, which says so if it no longer is. Any thread may call.
 */
public final class Placement implements SlotLocator {
    private static final EntityTypeKey<Wire.Summons> TYPE = EntityTypeKey.create(Wire.Summons.class, "set");

    private static final Duration LONGEST_REPLACING = Duration.ofSeconds(15);

    private final ClusterTables tables;
    private final Peer self;
    private final Allocation allocation;
    private final Peers peers;
    private final AtomicReferenceArray<@Nullable Peer> owners = new AtomicReferenceArray<>(SetKey.SLOTS);
    private final OwnerLookups lookups = new OwnerLookups(this::summon);

    /** The lost nodes whose slots are being read from the database. */
    private final AtomicInteger listing = new AtomicInteger();

    private volatile long lostAt = System.nanoTime() - LONGEST_REPLACING.toNanos();
    private volatile ActorRef<Wire.Summons> region;

    public Placement(ActorSystem<?> system, Membership membership, ClusterTables tables, Pools pools) {
        this.tables = tables;
        peers = membership.peers();
        self = peers.self();
        allocation =
                new Allocation(membership, Cluster.get(system), new PlacementPlan(tables.slots()), pools.atMost(1));
        region = system.ignoreRef();
        membership.onGone(this::replace);
    }

    /** Starts sharding, with what makes the entity of a shard. Messages before that are lost. */
    public void start(ActorSystem<?> system, SlotOwnership ownership, Function<ShardKey, Behavior<Wire.Summons>> sets) {
        ActorRef<Object> watcher = system.systemActorOf(SlotEntity.watcher(ownership), "dunlin-shards", Props.empty());
        Function<String, Behavior<Wire.Summons>> entities = id -> isSlot(id)
                ? SlotEntity.create(Integer.parseInt(id), watcher, ownership, peers)
                : sets.apply(ShardKey.fromId(id));
        var type = Entity.of(TYPE, entity -> entities.apply(entity.getEntityId()))
                .withEntityProps(DispatcherSelector.fromConfig("dunlin.entity-dispatcher"))
                .withAllocationStrategy(allocation);
        region = ClusterSharding.get(system).init(type.withMessageExtractor(new BySlot()));
        peers.serve(Wire.Request.KindCase.LOCATED, (from, request) -> {
            located(request.getLocated(), from);
            return CompletableFuture.completedFuture(Values.DONE);
        });
    }

    /** Tells a key's entity that it has work. The message may be lost. */
    public void wake(ShardKey key) {
        region.tell(Wire.Summons.newBuilder().setEntity(key.id()).build());
    }

    @Override
    public @Nullable Peer owner(int slot) {
        return owners.get(slot);
    }

    @Override
    public CompletableFuture<Boolean> locate(int slot) {
        return lookups.join(slot);
    }

    /** Has a slot placed that no client is waiting for. */
    public void placeSoon(int slot) {
        lookups.addUnhurried(slot);
    }

    /** Whether a node has just been lost, and its slots are still being placed. Background work should wait for that. */
    public boolean isReplacing() {
        return System.nanoTime() - lostAt < LONGEST_REPLACING.toNanos() && (listing.get() > 0 || lookups.isBusy());
    }

    /** The slots whose owners a request on this node is waiting to find. */
    public Set<Integer> awaited() {
        return lookups.awaited();
    }

    @Override
    public boolean isInLine(int slot) {
        return lookups.isInLine(slot);
    }

    /**
     * For a migration's saga, once the database has it as cutting over: takes the slot from its owner, whose writes are
     * then held for the target. It works on the coordinator's node only, and must be repeated until the target has the slot.
     */
    public void cutOver(int slot, Peer target) {
        allocation.cutOver(slot, target);
        summon(slot, false);
    }

    @Override
    public void forget(int slot, Peer wrong) {
        owners.compareAndSet(slot, wrong, null);
    }

    private void summon(int slot, boolean early) {
        region.tell(Wire.Summons.newBuilder()
                .setSlot(slot)
                .setAsker(self.encode())
                .setEarly(early)
                .build());
    }

    private void located(int slot, Peer owner) {
        owners.set(slot, owner.equals(self) ? null : owner);
        lookups.found(slot);
    }

    /** Has the slots of a node that has lost its place put on others while its lease runs out, not when clients want them. */
    private void replace(long node) {
        for (int slot = 0; slot < SetKey.SLOTS; slot++) {
            owners.updateAndGet(slot, owner -> owner != null && owner.id() == node ? null : owner);
        }
        lostAt = System.nanoTime();
        listing.incrementAndGet();
        var _ = tables.later(() -> tables.slots().withSetsOn(node))
                .thenAccept(slots -> slots.forEach(this::placeSoon))
                .whenComplete((_, _) -> listing.decrementAndGet());
    }

    private static boolean isSlot(String entityId) {
        return entityId.indexOf(':') < 0;
    }

    private static final class BySlot extends ShardingMessageExtractor<Wire.Summons, Wire.Summons> {
        @Override
        public String entityId(Wire.Summons summons) {
            return summons.getEntity().isEmpty() ? Integer.toString(summons.getSlot()) : summons.getEntity();
        }

        @Override
        public String shardId(String entityId) {
            return isSlot(entityId)
                    ? entityId
                    : Integer.toString(ShardKey.fromId(entityId).slot());
        }

        @Override
        public Wire.Summons unwrapMessage(Wire.Summons summons) {
            return summons;
        }
    }
}
