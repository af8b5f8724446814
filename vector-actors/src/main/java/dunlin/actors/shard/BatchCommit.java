package dunlin.actors.shard;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.PartitionNotifier;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Claim;
import dunlin.actors.residency.Eviction;
import dunlin.actors.residency.Reader;
import dunlin.actors.residency.Resident;
import dunlin.cluster.SlotOwnership;
import dunlin.diskann.Change;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.copy.InlineRead;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.store.SetStore;
import dunlin.service.Refusal;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One batch on its way through its entity: {@link #prepare} does all that can fail, the entity persists what it returns,
 * and {@link #committed} or {@link #failed} ends it. It owns the claim on the key until it is closed, which each of its ends
 * does before the next batch may start.
 */
final class BatchCommit implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BatchCommit.class);

    private final Claim claim;
    private final List<Request> batch;
    private final SetStore store;
    private final Batcher batcher;
    private final SetOpener opener;
    private final Eviction eviction;
    private final Reader reader;
    private final Authority authority;
    private final CommitListener listener;
    private final SetKey key;
    private final long term;

    /** The copy that each draft applies to. A draft that is dropped before anything reads it needs none. */
    private final Map<Draft, SetCopy> copies = new LinkedHashMap<>();

    private SetOpener.Stored stored = SetOpener.Stored.NOTHING;
    private @Nullable Planner plan;
    private @Nullable Commit commit;
    private long commitStarted;

    /** What the entity is to do. */
    sealed interface Next {}

    /** Persist this, and then end the batch. */
    record Persist(Commit commit) implements Next {}

    /** The batch has ended. */
    record Done() implements Next {}

    /** The batch has ended, and the entity must start again: the journal is not where it thinks. */
    record Restart() implements Next {}

    BatchCommit(
            Claim claim,
            List<Request> batch,
            SetStore store,
            Batcher batcher,
            SetOpener opener,
            Eviction eviction,
            Reader reader,
            Authority authority,
            CommitListener listener) {
        this.claim = claim;
        this.batch = batch;
        this.store = store;
        this.batcher = batcher;
        this.opener = opener;
        this.eviction = eviction;
        this.reader = reader;
        this.authority = authority;
        this.listener = listener;
        key = claim.key();
        term = authority.term(key.slot());
    }

    /** @param seq the last sequence number that the entity knows */
    Next prepare(long seq) {
        if (term == SlotOwnership.NONE) {
            return end(batch);
        }
        try {
            Request first = batch.getFirst();
            Optional<Wire.Results> earlier = BatchReceipts.find(store, first);
            stored = opener.open(claim, term, seq, earlier.isPresent(), !first.startsWithDrop());
            if (stored.id() != Commit.NO_SET && stored.seq() != seq) {
                end(batch);
                return new Restart();
            }
            if (earlier.isPresent()) {
                Resident resident = claim.resident();
                if (resident != null) {
                    var _ = new PartitionNotifier(batcher::submit, key).tellSettings(resident.copy.settings());
                }
                first.deliver(earlier.get());
                return end(List.of());
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            if (Refusals.unwrap(e) instanceof StorageException known && known.kind() == StorageException.Kind.FENCED) {
                return end(batch);
            }
            // Even a set that cannot be loaded can be deleted.
            int drop = batch.size() > 1 && batch.getLast().startsWithDrop() ? batch.size() - 1 : batch.size();
            refuse(batch.subList(0, drop), e);
            return end(batch.subList(drop, batch.size()));
        }
        try {
            keepPace();
            Planner planned = plan();
            reserve(planned);
            commit = toCommit(planned);
        } catch (NoRoomException e) {
            Predicate<Request> refused = batch.stream().anyMatch(Request::needsRoom) ? Request::needsRoom : _ -> true;
            refuse(batch.stream().filter(refused).toList(), e);
            return end(batch.stream().filter(refused.negate()).toList());
        } catch (RuntimeException | OutOfMemoryError e) {
            refuse(batch, e);
            return end(List.of());
        }
        if (commit != null) {
            commitStarted = System.nanoTime();
            return new Persist(commit);
        }
        if (authority.covers(key.slot())) {
            committed(seq);
        } else {
            // No commit vouches for these answers, so they wait for the lease.
            close();
            batcher.hold(key, batch);
        }
        return new Done();
    }

    /** Whether the key gets a set with a journal of its own, so that the entity must start again after the commit. */
    boolean restores() {
        return requireNonNull(plan).restored() != null;
    }

    void committed(long seq) {
        Planner planned = requireNonNull(plan);
        try (this) {
            if (commit != null) {
                byte[] event = commit.event();
                store.observer()
                        .committed(
                                planned.replies.size(),
                                event == null ? 0 : event.length,
                                System.nanoTime() - commitStarted);
            }
            FaultPoint.BEFORE_APPLY.reach(key);
            try {
                apply(planned, seq);
            } catch (RuntimeException | OutOfMemoryError e) {
                LOG.error("Set {} could not apply event {}, and will be loaded again", stored.id(), seq, e);
                claim.discard(false).join();
                refuse(batch, unknownOutcome("the write was stored, but the node failed to apply it"));
            }
        }
        var _ = notifyPartitions(planned).thenAccept(replies -> {
            replies.forEach(Call.Outcome::deliver);
            batcher.done(key, List.of());
            FaultPoint.AFTER_REPLY.reach(key);
        });
    }

    void failed(Throwable failure) {
        StorageException cause = Refusals.unwrap(failure) instanceof StorageException known
                ? known
                : unknownOutcome("the commit did not finish, so the write may or may not be stored");
        boolean fenced = cause.kind() == StorageException.Kind.FENCED;
        Resident resident = claim.resident();
        if (resident != null && (fenced || cause.kind() == StorageException.Kind.OUTCOME_UNKNOWN)) {
            resident.markSuspect();
        }
        store.cleanUpSoon();
        if (!fenced) {
            store.observer().commitFailed();
            refuse(batch, cause);
        }
        // A receipt may be what stood in the way.
        end(fenced ? batch.stream().map(Request::inDoubt).toList() : List.of());
    }

    /** Frees the copies of new sets that were not published, and closes the claim. */
    @Override
    public void close() {
        try (claim) {
            copies.forEach((draft, copy) -> {
                if (draft.isNew()) {
                    var _ = copy.close(true);
                }
            });
            Resident resident = claim.resident();
            if (resident != null && authority.vouchesFor(resident)) {
                resident.copy.checkpointIfDue(false);
            }
        }
    }

    /** Holds writers to the pace of linking and of checkpoints. */
    private void keepPace() {
        Resident resident = claim.resident();
        if (resident != null && batch.stream().anyMatch(Request::needsRoom)) {
            resident.copy.whenCheckpointsKeepUp().join();
            if (batch.stream().anyMatch(request -> request.elements() > 0)) {
                resident.copy.whenPendingAtMost(resident.copy.pace()).join();
            }
        }
    }

    private Planner plan() {
        FaultPoint.BEFORE_PLAN.reach(key);
        Resident resident = claim.resident();
        SetCopy copy = resident == null ? null : resident.copy;
        try (ReadView view = copy == null ? null : copy.view()) {
            Planner planner = new Planner(key, store, System.currentTimeMillis());
            if (copy != null) {
                planner.startFrom(requireNonNull(view));
            } else if (stored.id() != Commit.NO_SET) {
                planner.startFromUnloaded(stored.expired());
            }
            batch.forEach(request -> request.calls().forEach(planner::plan));
            plan = planner;
            return planner;
        }
    }

    private void reserve(Planner planned) {
        for (Draft draft : planned.drafts) {
            if (draft.dropped && draft.reads.isEmpty()) {
                continue;
            }
            if (draft.isNew() || !draft.changes.stream().allMatch(Change.Remove.class::isInstance)) {
                store.requireDatabaseRoom(
                        batch.stream().mapToLong(Request::bytes).sum());
            }
            SetCopy copy = draft.isNew()
                    ? eviction.withRoom(() -> store.copies().create(draft.settings))
                    : requireNonNull(claim.resident()).copy;
            copies.put(draft, copy);
            eviction.reserve(() -> copy.reserve(draft.changes));
        }
    }

    private @Nullable Commit toCommit(Planner planned) {
        Catalog.Entry restored = planned.restored();
        Draft survivor = planned.survivor();
        Commit.Content content = null;
        if (restored != null) {
            content = new Commit.Adoption(restored);
        } else if (survivor != null && (survivor.settingsChanged || !survivor.changes.isEmpty())) {
            Event event = survivor.event();
            content = new Commit.Append(
                    event.encode(),
                    event.settings(),
                    survivor.isNew() ? requireNonNull(copies.get(survivor)).context() : null);
        } else if (!planned.dropsStoredSet()) {
            return null;
        }
        return new Commit(
                key,
                stored.id(),
                planned.dropsStoredSet() ? stored.partitioning() : null,
                content,
                planned.condition(),
                BatchReceipts.write(batch, planned.replies));
    }

    private void apply(Planner planned, long seq) {
        Resident before = claim.resident();
        if (before != null && planned.dropsStoredSet()) {
            claim.hide();
            listener.dropped(before);
        }
        copies.forEach((draft, copy) -> {
            List<InlineRead> reads = readsOf(draft, planned.replies);
            if (draft.dropped || commit == null) {
                copy.readWithoutEvent(draft.changes, reads);
            } else {
                copy.apply(commit.resultingSetId(), seq, draft.event(), reads);
            }
        });
        FaultPoint.AFTER_APPLY.reach(key);
        if (planned.dropsStoredSet()) {
            var _ = claim.discard(true);
            store.cleanUpSoon();
        }
        Draft survivor = planned.survivor();
        if (survivor != null && survivor.isNew()) {
            claim.publish(requireNonNull(copies.remove(survivor)));
            opener.promote(claim, term);
        }
        Catalog.Entry restored = planned.restored();
        Resident after = claim.resident();
        if (restored != null) {
            opener.adopt(claim, restored, term);
        } else if (after != null && commit != null) {
            listener.committed(after, requireNonNull(commit.event()));
        }
    }

    /** Each adds its answer to the replies. */
    private List<InlineRead> readsOf(Draft draft, List<Call.Outcome> replies) {
        Resident resident = draft.isNew() ? null : claim.resident();
        List<InlineRead> reads = new ArrayList<>(draft.reads.size());
        for (Draft.PlannedRead read : draft.reads) {
            reads.add(new InlineRead(
                    read.after(),
                    read.settings(),
                    draft.now,
                    view -> replies.add(read.call().outcome(() -> reader.read(key, read.read(), view, resident)))));
        }
        return reads;
    }

    /** Gives the replies once they are due. Those of a partitioned set's head wait until its partitions know. */
    private CompletableFuture<List<Call.Outcome>> notifyPartitions(Planner planned) {
        Draft survivor = planned.survivor();
        if (stored.partitioning().isSplit()) {
            PartitionNotifier notifier = new PartitionNotifier(batcher::submit, key);
            if (planned.dropsStoredSet()) {
                return notifier.afterDrop(stored.partitioning(), planned.replies);
            }
            if (survivor != null) {
                return notifier.afterBatch(survivor.settings, planned.replies);
            }
        }
        return CompletableFuture.completedFuture(planned.replies);
    }

    /** @param again the requests that go back to the head of the queue */
    private Done end(List<Request> again) {
        close();
        batcher.done(key, again);
        return new Done();
    }

    private static void refuse(List<Request> requests, Throwable cause) {
        Refusal refusal = Refusals.of(cause);
        requests.forEach(request -> request.fail(refusal));
    }

    private static StorageException unknownOutcome(String message) {
        return new StorageException(StorageException.Kind.OUTCOME_UNKNOWN, message);
    }
}
