package dunlin.actors.replication;

import dunlin.actors.call.Call;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Claim;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Eviction;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.Batcher;
import dunlin.actors.shard.Request;
import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.checkpoint.Transfer;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import dunlin.service.Read;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** What a migration may do with this node's copies of a slot that it does not own. Most methods block. Any thread may call. */
public final class MigrationTarget {
    private final SetStore store;
    private final Residents residents;
    private final CopyLoader loader;
    private final Eviction eviction;
    private final Batcher batcher;
    private final Authority authority;
    private final Replicator replicator;
    private final Followers followers;

    public MigrationTarget(
            SetStore store,
            Residents residents,
            CopyLoader loader,
            Eviction eviction,
            Batcher batcher,
            Authority authority,
            Replicator replicator,
            Followers followers) {
        this.store = store;
        this.residents = residents;
        this.loader = loader;
        this.eviction = eviction;
        this.batcher = batcher;
        this.authority = authority;
        this.replicator = replicator;
        this.followers = followers;
    }

    /** The bytes of RAM that arriving sets may take. */
    public long room() {
        return eviction.room();
    }

    /** From a call with true until one with false, nothing takes the slot's copies for strays. */
    public void expect(int slot, boolean expected) {
        followers.expect(slot, expected);
    }

    /** The copy that is in memory. It may be unloaded at any time. */
    public Optional<SetCopy> find(Wire.SetState set) {
        return Optional.ofNullable(residents.find(Values.key(set.getKey())))
                .map(resident -> resident.copy)
                .filter(copy -> copy.id() == set.getSetId());
    }

    /**
     * Loads a set into its context here, unless it is loaded or gone. One that is not in the source's memory is read
     * through, and then stays in files only.
     */
    public void fetch(Wire.SetState set, Transfer transfer) {
        SetKey key = Values.key(set.getKey());
        try (Claim claim = residents.claim(key)) {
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
        return followers
                .onPush(Wire.Push.newBuilder()
                        .setKey(set.getKey())
                        .setSetId(set.getSetId())
                        .setSeq(set.getSeq())
                        .setDigest(set.getDigest())
                        .build())
                .thenApply(Wire.Reply::getFollowed);
    }

    /** Keeps the copies of a slot that this node owns or is to follow, and drops the others with their files. */
    public void settle(int slot) {
        if (followers.expects(slot)) {
            return;
        }
        if (authority.holds(slot)) {
            promote(slot);
        } else {
            Set<Long> unwanted = new HashSet<>(store.contexts().setsIn(slot));
            if (unwanted.isEmpty()) {
                return;
            }
            store.tables()
                    .replicas()
                    .dutiesOf(store.nodeId())
                    .forEach(duty -> unwanted.remove(duty.set().id()));
            store.catalog().inSlot(slot).stream()
                    .filter(set -> unwanted.contains(set.id()))
                    .forEach(followers::drop);
        }
        store.contexts().adopt(slot);
    }

    /** Chooses the replicas too, so that the source learns whether to keep its copy as one. */
    private void promote(int slot) {
        List<CompletableFuture<Boolean>> turns = new ArrayList<>();
        for (Resident resident : residents.all()) {
            if (resident.slot == slot) {
                Call<Boolean> call = new Call<>(new Read.Exists());
                batcher.submit(resident.key, Request.forThisNode(List.of(call)));
                turns.add(call.result().exceptionally(_ -> false));
            }
        }
        if (!turns.isEmpty()) {
            turns.forEach(CompletableFuture::join);
            replicator.assignNow();
        }
    }

    private void verifyAndUnload(Claim claim, Resident resident) {
        boolean keepFiles = false;
        try {
            if (!resident.copy.isIntact()) {
                throw StorageException.damaged("its elements do not add up to its digest");
            }
            keepFiles = store.catalog().exists(resident.copy.id());
        } finally {
            claim.discard(!keepFiles).join();
        }
    }
}
