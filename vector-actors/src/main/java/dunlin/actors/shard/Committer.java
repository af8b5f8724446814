package dunlin.actors.shard;

import static dunlin.persistence.StorageException.Kind.FENCED;
import static dunlin.persistence.StorageException.Kind.OUTCOME_UNKNOWN;
import static java.util.Objects.requireNonNull;
import static java.util.function.Predicate.not;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.call.Weight;
import dunlin.actors.catalog.PartitionNotifier;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Claim;
import dunlin.actors.residency.CopyLoader;
import dunlin.actors.residency.Reader;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.cluster.placement.SlotOwnership;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.Observer;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.StorageException;
import dunlin.persistence.copy.InlineRead;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Operation;
import dunlin.service.Refusal;
import dunlin.service.Write;
import dunlin.wire.Results;
import dunlin.wire.proto.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the batches of entities from their requests to their replies. {@link #prepare} does all that can fail, the entity
 * persists what that returns, and {@link #committed} or {@link #failed} ends the batch.
 */
public record Committer(
        ClusterTables tables,
        Inbox inbox,
        CopyLoader loader,
        CommitListener listener,
        Reader reader,
        Authority authority,
        PartitionNotifier notifier,
        Supplier<Observer> observer) {
    private static final Logger LOG = LoggerFactory.getLogger(Committer.class);

    /** What the entity is to do. */
    sealed interface Next {}

    /** Persist the commit, and then end the batch. */
    record Persist(Batch batch, Planner plan, Commit commit, long started) implements Next {}

    /** Nothing, or start again because the journal is not where it thinks. */
    record Done(boolean restart) implements Next {}

    /** @param seq the last sequence number that the entity knows */
    Next prepare(ShardKey key, long seq) {
        Residents residents = loader.residents();
        List<Request> requests = inbox.take(key, residents.pace(key));
        if (requests.isEmpty()) {
            return new Done(false);
        }
        Batch batch;
        try {
            batch = Batch.claiming(residents, key, authority, requests);
        } catch (RuntimeException | OutOfMemoryError e) {
            inbox.done(key, requests);
            throw e;
        }
        if (batch.term == SlotOwnership.NONE) {
            return end(batch, requests);
        }
        try {
            Optional<Wire.Results> receipt = findReceipt(requests.getFirst());
            if (!open(batch, seq, receipt.isPresent())) {
                end(batch, requests);
                return new Done(true);
            }
            if (receipt.isPresent()) {
                return repeat(batch, receipt.get());
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            if (StorageException.is(e, FENCED)) {
                return end(batch, requests);
            }
            // Even a set that cannot be loaded can be deleted.
            boolean triedAlone = startsWithDrop(requests.getFirst().calls());
            return refuse(batch, e, calls -> triedAlone || !startsWithDrop(calls));
        }
        return plan(batch, seq);
    }

    void committed(Persist done, long seq) {
        byte[] event = done.commit.event();
        long nanos = System.nanoTime() - done.started;
        observer.get().committed(done.plan.replies.size(), event == null ? 0 : event.length, nanos);
        applyAndReply(done.batch, done.plan, done.commit, seq);
    }

    void failed(Batch batch, Throwable failure) {
        boolean known = Refusals.unwrap(failure) instanceof StorageException;
        boolean fenced = StorageException.is(failure, FENCED);
        Resident resident = batch.claim.resident();
        if (resident != null && (fenced || !known || StorageException.is(failure, OUTCOME_UNKNOWN))) {
            resident.markSuspect();
        }
        if (fenced) {
            // A receipt may be what stood in the way.
            batch.requests.forEach(Request::doubt);
            end(batch, batch.requests);
        } else {
            observer.get().commitFailed();
            String unknown = "the commit did not finish, so the write may or may not be stored";
            refuse(batch, known ? failure : Refusals.outcomeUnknown(unknown), _ -> true);
        }
    }

    /**
     * Gives the batch the copy of its set as the database has it, unless the set is about to be dropped.
     *
     * @param verify whether to compare even a copy that seems up to date with the database
     * @return whether the journal is where the entity thinks
     */
    private boolean open(Batch batch, long seq, boolean verify) {
        Resident found = batch.claim.resident();
        if (found != null && found.term() == batch.term && !verify && !found.isSuspect() && found.copy.head() == seq) {
            batch.setId = found.setId();
            batch.partitioning = batch.key.isPartition()
                    ? Partitioning.NONE
                    : found.copy.settings().partitioning();
            return true;
        }
        boolean needed = !startsWithDrop(batch.requests.getFirst().calls());
        Catalog.Entry set = loader.open(
                batch.claim, row -> (needed || row.aliasOf() != null) && row.head() == seq && !row.hasExpired());
        if (set != null) {
            batch.setId = set.id();
            batch.partitioning = set.partitioning();
            batch.expired = set.hasExpired();
            promote(batch);
        }
        return set == null || set.head() == seq;
    }

    /** Makes the claimed copy, which must be up to date, the owner's. */
    private void promote(Batch batch) {
        Resident resident = batch.claim.resident();
        if (resident != null) {
            resident.promote(batch.term);
            listener.promoted();
        }
    }

    private Next plan(Batch batch, long seq) {
        Planner plan;
        try {
            batch.keepPace();
            plan = batch.plan(tables, reader.limits());
            plan.drafts.forEach(draft -> reserve(batch, draft));
            Commit commit = batch.toCommit(plan);
            if (commit != null) {
                return new Persist(batch, plan, commit, System.nanoTime());
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            // Deletes get another turn, since they may make the room that was lacking.
            boolean onlyAdds = e instanceof NoRoomException && batch.weight().needsRoom();
            return refuse(batch, e, calls -> !onlyAdds || Weight.of(calls).needsRoom());
        }
        if (authority.covers(batch.key.slot())) {
            applyAndReply(batch, plan, null, seq);
        } else {
            // No commit vouches for these answers, so they need the lease.
            end(batch, List.of());
            batch.requests.forEach(Request::bounce);
        }
        return new Done(false);
    }

    private void reserve(Batch batch, Draft draft) {
        if (draft.dropped && draft.reads.isEmpty()) {
            return;
        }
        if (draft.isNew() || !draft.changes.stream().allMatch(Change.Remove.class::isInstance)) {
            tables.database().requireRoom(batch.weight().bytes());
        }
        SetCopy copy = draft.isNew() ? loader.create(draft.settings) : requireNonNull(batch.claim.resident()).copy;
        batch.copies.put(draft, copy);
        loader.eviction().reserve(copy, draft.changes);
    }

    private void applyAndReply(Batch batch, Planner plan, @Nullable Commit commit, long seq) {
        try (batch) {
            FaultPoint.BEFORE_APPLY.reach(batch.key);
            try {
                apply(batch, plan, commit, seq);
            } catch (RuntimeException | OutOfMemoryError e) {
                LOG.error("Set {} could not apply event {}, and will be loaded again", batch.setId, seq, e);
                batch.claim.discard(false).join();
                Refusal refusal = Refusals.outcomeUnknown("the write was stored, but the node failed to apply it");
                batch.requests.forEach(request -> request.fail(refusal));
            }
        }
        if (batch.partitioning.isSplit() && plan.dropsStoredSet) {
            reply(batch.key, notifier.tellDropped(batch.key, batch.partitioning).thenApply(_ -> plan.replies));
        } else {
            Draft survivor = batch.partitioning.isSplit() ? plan.current : null;
            reply(
                    batch.key,
                    notifier.tellSettings(batch.key, survivor == null ? null : survivor.settings, plan.replies));
        }
    }

    private void apply(Batch batch, Planner plan, @Nullable Commit commit, long seq) {
        Claim claim = batch.claim;
        Resident before = claim.resident();
        if (before != null && plan.dropsStoredSet) {
            claim.hide();
            listener.dropped(before);
        }
        batch.copies.forEach((draft, copy) -> {
            List<InlineRead> reads = readsOf(draft, batch.key, draft.isNew() ? null : before, plan.replies);
            if (draft.dropped || commit == null) {
                copy.readWithoutEvent(draft.changes, reads);
            } else {
                copy.apply(commit.resultingSetId(), seq, draft.event(plan.time), reads);
            }
        });
        FaultPoint.AFTER_APPLY.reach(batch.key);
        if (plan.dropsStoredSet) {
            var _ = claim.discard(true);
        }
        Draft survivor = plan.current;
        if (survivor != null && survivor.isNew()) {
            claim.publish(requireNonNull(batch.copies.remove(survivor)));
            promote(batch);
        }
        Catalog.Entry restored = plan.restored;
        Resident after = claim.resident();
        if (restored != null) {
            loader.adopt(claim, restored);
            promote(batch);
        } else if (after != null && commit != null) {
            listener.committed(after, requireNonNull(commit.event()));
            after.copy.checkpointIfDue(false);
        }
    }

    /** Each adds its answer to the replies. */
    private List<InlineRead> readsOf(
            Draft draft, ShardKey key, @Nullable Resident resident, List<Call.Outcome> replies) {
        List<InlineRead> reads = new ArrayList<>(draft.reads.size());
        for (Draft.PlannedRead read : draft.reads) {
            Consumer<ReadView> answer =
                    view -> replies.add(read.call().outcome(() -> reader.readOnce(key, read.call(), view, resident)));
            reads.add(new InlineRead(read.after(), read.settings(), draft.now, answer));
        }
        return reads;
    }

    /** The results of a doubtful request, if it was committed. It is refused if its sender no longer stands behind it. */
    private Optional<Wire.Results> findReceipt(Request request) {
        Receipts.Ticket ticket = request.ticket();
        if (ticket == null || !request.isDoubtful()) {
            return Optional.empty();
        }
        var lookup = tables.later(() -> {
            Optional<Bytes> stored = tables.receipts().find(ticket);
            if (stored.isEmpty() && !tables.receipts().isOpen(ticket)) {
                throw Refusals.unavailable("this node has lost its place in the cluster");
            }
            return stored.map(Results::fromReceipt);
        });
        return lookup.join();
    }

    /** Answers a request that was committed before. Its node may have died before it told the set's partitions. */
    private Done repeat(Batch batch, Wire.Results receipt) {
        List<Call.Outcome> replies = batch.requests.getFirst().outcomes(receipt);
        Resident resident = batch.claim.resident();
        batch.close();
        SetSettings settings = resident == null ? null : resident.copy.settings();
        reply(batch.key, notifier.tellSettings(batch.key, settings, replies));
        return new Done(false);
    }

    private void reply(ShardKey key, CompletableFuture<List<Call.Outcome>> due) {
        var _ = due.thenAccept(replies -> {
            replies.forEach(Call.Outcome::deliver);
            inbox.done(key, List.of());
            FaultPoint.AFTER_REPLY.reach(key);
        });
    }

    /** Fails some transactions, and gives the others another turn. */
    private Done refuse(Batch batch, Throwable cause, Predicate<List<Call<?>>> which) {
        Refusal refusal = Refusals.of(cause);
        batch.requests.forEach(request -> request.fail(refusal, which));
        return end(batch, batch.requests.stream().filter(not(Request::isDone)).toList());
    }

    /** @param again the requests that go back to the inbox */
    private Done end(Batch batch, List<Request> again) {
        batch.close();
        inbox.done(batch.key, again);
        return new Done(false);
    }

    /** Whether it does not matter what the set holds. */
    private static boolean startsWithDrop(List<Call<?>> calls) {
        Operation<?> first = calls.getFirst().operation();
        return first instanceof Write.Drop || first instanceof Write.Adopt || first instanceof Write.Switch;
    }
}
