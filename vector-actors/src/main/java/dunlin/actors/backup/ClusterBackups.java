package dunlin.actors.backup;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.catalog.Layout;
import dunlin.cluster.Membership;
import dunlin.cluster.View;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Snapshot;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.BackupService;
import dunlin.service.Futures;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.VectorService;
import dunlin.service.Write;
import dunlin.wire.Results;
import dunlin.wire.Values;
import dunlin.wire.proto.Wire;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/**
 * Takes the steps of a backup to the node that has the snapshot. Those of a restore are writes like any other, to a staged
 * key: so they are checked, paced and checkpointed, and survive a failover.
 */
public record ClusterBackups(VectorService sets, Membership membership, Snapshots own, long self, Retry firstTry)
        implements BackupService {
    @Override
    public CompletableFuture<Optional<Snapshot>> openSnapshot(SetKey key) {
        return open(key, firstTry);
    }

    @Override
    public CompletableFuture<Bytes> part(SnapshotId snapshot, int part) {
        return step(snapshot, Wire.SnapshotStep.newBuilder().setPart(part))
                .thenApply(state -> Values.bytes(state.getPart()));
    }

    @Override
    public CompletableFuture<?> closeSnapshot(SnapshotId snapshot) {
        return step(snapshot, Wire.SnapshotStep.newBuilder().setClose(Wire.None.getDefaultInstance()));
    }

    @Override
    public CompletableFuture<Integer> beginRestore(SetKey key, SetSettings settings) {
        int restore = ThreadLocalRandom.current().nextInt(SetKey.MIN_RESTORE, SetKey.MAX_RESTORE);
        return sets.submit(key.stagedFor(restore), new Write.Stage(settings)).thenApply(_ -> restore);
    }

    @Override
    public CompletableFuture<?> fill(SetKey key, int restore, List<Change.Put> elements) {
        return sets.submit(key.stagedFor(restore), new Write.Fill(elements));
    }

    @Override
    public CompletableFuture<Boolean> commitRestore(SetKey key, int restore, int size, long digest, boolean replace) {
        return sets.submit(key.stagedFor(restore), new Read.Describe()).thenCompose(found -> {
            SetInfo staged = found.orElseThrow(Refusals::noSuchRestore);
            verify(staged, size, digest);
            return sets.submit(key, new Write.Adopt(restore, staged.sequence(), replace));
        });
    }

    @Override
    public CompletableFuture<?> abandonRestore(SetKey key, int restore) {
        return sets.submit(key.stagedFor(restore), new Write.Drop()).thenAccept(existed -> {
            if (!existed) {
                throw Refusals.noSuchRestore();
            }
        });
    }

    private static void verify(SetInfo staged, int size, long digest) {
        int stored = staged.size() + staged.expired();
        if (stored != size) {
            throw new Refusal(Refusal.Kind.INVALID, "size", "the restore has " + stored + " elements, not " + size);
        }
        if (staged.digest() != digest) {
            throw new Refusal(Refusal.Kind.INVALID, "digest", "the restored elements do not add up to the digest");
        }
        if (size == 0
                && !staged.settings().keptWhenEmpty()
                && staged.partitions().isEmpty()) {
            throw new Refusal(Refusal.Kind.INVALID, "size", "a set that goes with its last element cannot be empty");
        }
    }

    /** Describing the set finds its owner and has it loaded. It may have moved or left memory again a moment later. */
    private CompletableFuture<Optional<Snapshot>> open(SetKey key, Retry retry) {
        return sets.submit(key, new Read.Describe())
                .thenCompose(found -> found.isEmpty()
                        ? completedFuture(Optional.empty())
                        : openAll(found.get(), key)
                                .thenCompose(opened -> opened.isPresent()
                                        ? completedFuture(opened)
                                        : retry.again(Refusals::noOwner).thenCompose(next -> open(key, next))));
    }

    /** The snapshots of a set's partitions become one on this node. */
    private CompletableFuture<Optional<Snapshot>> openAll(SetInfo set, SetKey key) {
        if (set.partitions().isEmpty()) {
            return openAt(set.node(), key);
        }
        Layout layout = new Layout(key, set.settings().partitioning());
        List<CompletableFuture<Optional<Snapshot>>> each = IntStream.range(
                        0, set.partitions().size())
                .mapToObj(index -> openAt(set.partitions().get(index).node(), layout.shard(index)))
                .toList();
        return Futures.results(each)
                .thenApply(opened -> opened.stream().allMatch(Optional::isPresent)
                        ? Optional.of(own.join(
                                set.settings(),
                                opened.stream().map(Optional::get).toList(),
                                this))
                        : Optional.<Snapshot>empty())
                .whenComplete((joined, failure) -> {
                    if (failure != null || joined.isEmpty()) {
                        for (CompletableFuture<Optional<Snapshot>> opened : each) {
                            var _ = opened.thenApply(
                                    snapshot -> snapshot.map(Snapshot::id).map(this::closeSnapshot));
                        }
                    }
                });
    }

    private CompletableFuture<Optional<Snapshot>> openAt(String owner, SetKey key) {
        View.Node node = membership.view().nodes().stream()
                .filter(candidate -> candidate.name().equals(owner))
                .findFirst()
                .orElse(null);
        if (node == null) {
            return completedFuture(Optional.empty());
        }
        return ask(node, Wire.SnapshotStep.newBuilder().setOpen(Values.encode(key)))
                .thenApply(answer -> answer.map(state -> new Snapshot(
                        new SnapshotId(node.id(), state.getSnapshot()),
                        state.getSize(),
                        state.getSeq(),
                        state.getDigest())));
    }

    private CompletableFuture<Wire.SnapshotState> step(SnapshotId snapshot, Wire.SnapshotStep.Builder step) {
        return membership
                .view()
                .node(snapshot.node())
                .map(node -> ask(node, step.setSnapshot(snapshot.number()))
                        .thenApply(answer -> answer.orElseThrow(() -> new Refusal(
                                Refusal.Kind.UNAVAILABLE, null, "the snapshot's node does not answer; try again"))))
                .orElseGet(() -> failedFuture(Refusals.noSuchSnapshot()));
    }

    /** Empty if the node does not answer, or is not the one to ask. */
    private CompletableFuture<Optional<Wire.SnapshotState>> ask(View.Node node, Wire.SnapshotStep.Builder step) {
        Wire.Request request = Wire.Request.newBuilder().setSnapshotStep(step).build();
        return (node.id() == self
                        ? own.answer(request.getSnapshotStep())
                        : membership.peers().ask(node.peer(), request))
                .exceptionally(_ -> Values.ELSEWHERE)
                .thenApply(reply -> {
                    if (reply.getSnapshotState().hasRefusal()) {
                        throw Results.decode(reply.getSnapshotState().getRefusal());
                    }
                    return reply.hasSnapshotState() ? Optional.of(reply.getSnapshotState()) : Optional.empty();
                });
    }
}
