package dunlin.actors.replication;

import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Claim;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Resident;
import dunlin.actors.shard.Inbox;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Contexts;
import dunlin.service.Futures;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** What a migration may do with this node's copies of a slot that it does not own. Most methods block. Any thread may call. */
public record MigrationTarget(
        ClusterTables tables,
        Contexts contexts,
        CopyLoader loader,
        Inbox inbox,
        Authority authority,
        Replicator replicator,
        Followers followers) {

    /** The bytes of RAM that arriving sets may take. */
    public long room() {
        return loader.eviction().room();
    }

    /** From a call with true until one with false, nothing takes the slot's copies for strays. */
    public void expect(int slot, boolean expected) {
        followers.expect(slot, expected);
    }

    /** The copy that is in memory. It may be unloaded at any time. */
    public Optional<SetCopy> find(Wire.SetState set) {
        return Optional.ofNullable(loader.residents().find(Values.key(set.getKey())))
                .map(resident -> resident.copy)
                .filter(copy -> copy.id() == set.getSetId());
    }

    /**
     * Loads a set into its context here, unless it is loaded or gone. One that is not in the source's memory is read
     * through, and then stays in files only.
     */
    public void fetch(Wire.SetState set, Transfer transfer) {
        ShardKey key = Values.key(set.getKey());
        try (Claim claim = loader.residents().claim(key)) {
            Optional<Catalog.Entry> stored = loader.findStored(key, set.getSetId());
            if (stored.isPresent() && !authority.holds(key.slot()) && claim.keepOnly(set.getSetId()) == null) {
                Resident loaded = loader.loadIncoming(claim, stored.get(), transfer);
                if (!set.getLoaded()) {
                    verifyAndUnload(claim, loaded);
                }
            }
        }
    }

    /** Has the copy follow its set. Completes once it has got as far as the source, or at once if it cannot for now. */
    public CompletableFuture<Wire.Followed> follow(Wire.SetState set) {
        Wire.Push.Builder push = Wire.Push.newBuilder().setKey(set.getKey()).setSetId(set.getSetId());
        push.setSeq(set.getSeq()).setDigest(set.getDigest());
        return followers.onPush(push.build()).thenApply(Wire.Reply::getFollowed);
    }

    /** Keeps the copies of a slot that this node owns or is to follow, and drops the others with their files. */
    public void settle(int slot) {
        if (followers.expects(slot)) {
            return;
        }
        if (authority.holds(slot)) {
            promote(slot);
        } else {
            Set<Long> unwanted = new HashSet<>(contexts.setsIn(slot));
            if (unwanted.isEmpty()) {
                return;
            }
            tables.replicas()
                    .dutiesOf(tables.self())
                    .forEach(duty -> unwanted.remove(duty.set().id()));
            tables.sets().inSlot(slot).stream()
                    .filter(set -> unwanted.contains(set.id()))
                    .forEach(followers::drop);
        }
        contexts.adopt(slot);
    }

    /** Chooses the replicas too, so that the source learns whether to keep its copy as one. */
    private void promote(int slot) {
        List<? extends CompletableFuture<?>> turns = loader.residents().all().stream()
                .filter(resident -> resident.slot == slot)
                .map(resident -> inbox.verify(resident.key))
                .toList();
        if (!turns.isEmpty()) {
            Futures.all(turns).join();
            replicator.assign();
        }
    }

    private void verifyAndUnload(Claim claim, Resident resident) {
        boolean keepFiles = false;
        try {
            if (!resident.copy.isIntact()) {
                throw StorageException.damaged("its elements do not add up to its digest");
            }
            keepFiles = tables.sets().exists(resident.setId());
        } finally {
            claim.discard(!keepFiles).join();
        }
    }
}
