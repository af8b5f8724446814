package dunlin.actors.backup;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.naming.Names;
import dunlin.cluster.Membership;
import dunlin.cluster.View;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Snapshot;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.BackupService;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.VectorService;
import dunlin.service.Write;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/**
 * Takes the steps of a backup to the node that has the snapshot. Those of a restore are writes like any other, to a staged
 * shard: so they are checked, paced and checkpointed, and survive a failover.
 *
 * @param confinement of the client, whose snapshots have only its elements
 */
public record ClusterBackups(
        VectorService sets, Names names, Confinement confinement, Membership membership, Snapshots own, Retry firstTry)
        implements BackupService {

    @Override
    public CompletableFuture<Optional<Snapshot>> openSnapshot(SetKey key) {
        return names.resolve(key, confinement).thenCompose(set -> open(set, firstTry));
    }

    @Override
    public CompletableFuture<Bytes> part(SnapshotId snapshot, int part) {
        return step(snapshot, Wire.SnapshotStep.newBuilder().setPart(part))
                .thenApply(state -> Values.bytes(state.getPart()));
    }

    @Override
    public CompletableFuture<?> closeSnapshot(SnapshotId snapshot) {
        return step(snapshot, Wire.SnapshotStep.newBuilder().setClose(Values.NONE));
    }

    @Override
    public CompletableFuture<Integer> beginRestore(SetKey key, SetSettings settings) {
        int restore = ThreadLocalRandom.current().nextInt(SetKey.MIN_RESTORE, SetKey.MAX_RESTORE);
        return onStaged(key, restore, new Write.Stage(settings)).thenApply(_ -> restore);
    }

    @Override
    public CompletableFuture<?> fill(SetKey key, int restore, List<Change.Put> elements) {
        return onStaged(key, restore, new Write.Fill(elements));
    }

    @Override
    public CompletableFuture<Boolean> commitRestore(SetKey key, int restore, int size, long digest, boolean replace) {
        return onStaged(key, restore, new Read.Describe())
                .thenApply(found -> verified(found.orElseThrow(Refusals::noSuchRestore), size, digest))
                .thenCompose(seq -> sets.submit(key, new Write.Adopt(restore, seq, replace)));
    }

    @Override
    public CompletableFuture<?> abandonRestore(SetKey key, int restore) {
        return onStaged(key, restore, new Write.Drop()).thenAccept(existed -> {
            if (!existed) {
                throw Refusals.noSuchRestore();
            }
        });
    }

    /** Gives the sequence number at which the staged set is as it should be. */
    private static long verified(SetInfo staged, int size, long digest) {
        int stored = staged.size() + staged.expired();
        if (stored != size) {
            throw Refusals.invalid("size", "the restore has " + stored + " elements, not " + size);
        }
        if (staged.digest() != digest) {
            throw Refusals.invalid("digest", "the restored elements do not add up to the digest");
        }
        boolean mayBeEmpty = staged.settings().keptWhenEmpty()
                || staged.settings().partitioning().isSplit();
        if (size == 0 && !mayBeEmpty) {
            throw Refusals.invalid("size", "a set that goes with its last element cannot be empty");
        }
        return staged.sequence();
    }

    /** Describing the set finds its owner and has it loaded. It may have moved or left memory again a moment later. */
    private CompletableFuture<Optional<Snapshot>> open(SetKey key, Retry retry) {
        return sets.submit(key, new Read.Describe()).thenCompose(found -> {
            if (found.isEmpty()) {
                return completedFuture(Optional.empty());
            }
            Supplier<CompletableFuture<Optional<Snapshot>>> again = () -> retry.again(Refusals::noOwner)
                    .thenCompose(next -> names.resolve(key, confinement).thenCompose(set -> open(set, next)));
            return openAll(found.get(), SetCatalog.headOf(key))
                    .thenCompose(all -> all.isPresent() ? completedFuture(all) : again.get());
        });
    }

    /** The snapshots of a set's partitions become one on this node. */
    private CompletableFuture<Optional<Snapshot>> openAll(SetInfo set, ShardKey key) {
        List<ShardKey> shards = Descriptor.of(key, set.settings()).shards();
        if (shards.size() == 1) {
            return openAt(set.node(), shards.getFirst());
        }
        List<CompletableFuture<Optional<Snapshot>>> each = new ArrayList<>();
        for (ShardKey shard : shards) {
            each.add(openAt(set.partitions().get(each.size()).node(), shard));
        }
        return Futures.results(each).thenApply(opened -> join(set, opened)).whenComplete((joined, failure) -> {
            if (failure != null || joined.isEmpty()) {
                for (CompletableFuture<Optional<Snapshot>> opened : each) {
                    var _ = opened.thenApply(snapshot -> snapshot.map(open -> closeSnapshot(open.id())));
                }
            }
        });
    }

    private Optional<Snapshot> join(SetInfo set, List<Optional<Snapshot>> opened) {
        List<Snapshot> all = opened.stream().flatMap(Optional::stream).toList();
        long self = membership.peers().self().id();
        return all.size() < opened.size()
                ? Optional.empty()
                : Optional.of(own.join(self, set.settings(), all, this, confinement.holder()));
    }

    /** The service takes the key of a staged shard in its encoded form. */
    private <R> CompletableFuture<R> onStaged(SetKey key, int restore, Operation<R> operation) {
        return names.resolve(key, confinement)
                .thenCompose(
                        set -> sets.submit(SetCatalog.stagedFor(set, restore).encoded(), operation));
    }

    private CompletableFuture<Optional<Snapshot>> openAt(String owner, ShardKey key) {
        View.Node node = membership.view().named(owner).orElse(null);
        if (node == null) {
            return completedFuture(Optional.empty());
        }
        Wire.SnapshotStep.Builder open = Wire.SnapshotStep.newBuilder().setOpen(Values.encode(key));
        Values.encode(confinement.elements()).ifPresent(open::setWithin);
        return ask(node, open)
                .thenApply(answer -> answer.map(state -> {
                    SnapshotId id = new SnapshotId(node.id(), state.getSnapshot());
                    return new Snapshot(id, state.getSize(), state.getSeq(), state.getDigest());
                }));
    }

    private CompletableFuture<Wire.SnapshotState> step(SnapshotId snapshot, Wire.SnapshotStep.Builder step) {
        Optional<View.Node> node = membership.view().node(snapshot.node());
        if (node.isEmpty()) {
            return failedFuture(Refusals.noSuchSnapshot());
        }
        Supplier<Refusal> silent = () -> Refusals.unavailable("the snapshot's node does not answer; try again");
        return ask(node.get(), step.setSnapshot(snapshot.number())).thenApply(answer -> answer.orElseThrow(silent));
    }

    /** Empty if the node does not answer, or is not the one to ask. */
    private CompletableFuture<Optional<Wire.SnapshotState>> ask(View.Node node, Wire.SnapshotStep.Builder step) {
        Wire.Request request = Wire.Request.newBuilder()
                .setSnapshotStep(step.setHolder(confinement.holder()))
                .build();
        return membership.peers().ask(node.peer(), request).handle((reply, lost) -> {
            if (lost == null && reply.getSnapshotState().hasRefusal()) {
                throw Results.decode(reply.getSnapshotState().getRefusal());
            }
            return lost == null && reply.hasSnapshotState() ? Optional.of(reply.getSnapshotState()) : Optional.empty();
        });
    }
}
