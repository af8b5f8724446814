package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.cluster.Tenures;
import dunlin.diskann.Change;
import dunlin.diskann.memory.NoRoomException;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.Partitioning;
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
 * One batch on its way through its entity: {@link #prepare} does all that can fail, the entity persists what it
 * returns, and {@link #committed} or {@link #failed} ends it. It holds the claim on the set's copy throughout.
 */
final class Turn {
    private static final Logger LOG = LoggerFactory.getLogger(Turn.class);

    private final Parts parts;
    private final SetKey key;
    private final List<Request> batch;

    /** The copy that each draft applies to. A draft that is dropped before anything reads it needs none. */
    private final Map<Draft, SetCopy> copies = new LinkedHashMap<>();

    private @Nullable Resident resident;
    private long term;
    private long commitStarted;
    private long storedId = Commit.NO_SET;
    private Partitioning storedPartitioning = Partitioning.NONE;
    private boolean expiredUnloaded;
    private @Nullable Planner plan;
    private @Nullable Commit commit;

    /** What every turn works with. */
    record Parts(
            SetStore store,
            Residents residents,
            Batcher batcher,
            Reader reader,
            Authority authority,
            Replication replication) {}

    /** What the entity is to do. */
    sealed interface Next {}

    /** Persist this, and then end the turn. */
    record Persist(Commit commit) implements Next {}

    /** The turn is over. */
    record Done() implements Next {}

    /** The turn is over, and the entity must start again: the journal is not where it thinks. */
    record Restart() implements Next {}

    Turn(Parts parts, SetKey key, List<Request> batch) {
        this.parts = parts;
        this.key = key;
        this.batch = batch;
    }

    /** @param seq the last sequence number that the entity knows */
    Next prepare(long seq) {
        parts.residents.enter(key);
        term = parts.authority.tenures().term(key.slot());
        if (term == Tenures.NONE) {
            end(batch);
            return new Done();
        }
        try {
            Optional<Wire.Results> earlier = Receipting.find(parts.store, batch.getFirst());
            if (!openSet(seq, earlier.isPresent())) {
                end(batch);
                return new Restart();
            }
            if (earlier.isPresent()) {
                if (resident != null) {
                    var _ = new Bulletin(parts.batcher, key).tellSettings(resident.copy.settings());
                }
                batch.getFirst().deliver(earlier.get());
                end(List.of());
                return new Done();
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            if (Refusals.unwrap(e) instanceof StorageException known && known.kind() == StorageException.Kind.FENCED) {
                end(batch);
                return new Done();
            }
            // Even a set that cannot be loaded can be deleted.
            int drop = batch.size() > 1 && batch.getLast().startsWithDrop() ? batch.size() - 1 : batch.size();
            refuse(batch.subList(0, drop), e);
            end(batch.subList(drop, batch.size()));
            return new Done();
        }
        try {
            keepPace();
            Planner planned = plan();
            reserve(planned);
            commit = toCommit(planned);
        } catch (NoRoomException e) {
            Predicate<Request> refused = batch.stream().anyMatch(Request::needsRoom) ? Request::needsRoom : _ -> true;
            refuse(batch.stream().filter(refused).toList(), e);
            end(batch.stream().filter(refused.negate()).toList());
            return new Done();
        } catch (RuntimeException | OutOfMemoryError e) {
            refuse(batch, e);
            end(List.of());
            return new Done();
        }
        if (commit != null) {
            commitStarted = System.nanoTime();
            return new Persist(commit);
        }
        if (parts.authority.covers(key.slot())) {
            committed(seq);
        } else {
            // No commit vouches for these answers, so they wait for the lease.
            release();
            parts.batcher.hold(key, batch);
        }
        return new Done();
    }

    /** Whether the key gets a set with a journal of its own, so that the entity must start again after the commit. */
    boolean restores() {
        return requireNonNull(plan).restored() != null;
    }

    void committed(long seq) {
        Planner planned = requireNonNull(plan);
        if (commit != null) {
            byte[] event = commit.event();
            parts.store
                    .observer()
                    .committed(
                            planned.replies.size(),
                            event == null ? 0 : event.length,
                            System.nanoTime() - commitStarted);
        }
        FaultPoint.BEFORE_APPLY.reach(key);
        try {
            apply(planned, seq);
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("Set {} could not apply event {}, and will be loaded again", storedId, seq, e);
            discardResident(false).join();
            refuse(batch, unknownOutcome("the write was stored, but the node failed to apply it"));
        }
        release();
        var _ = new Bulletin(parts.batcher, key)
                .after(planned, storedPartitioning)
                .thenAccept(replies -> {
                    replies.forEach(Call.Outcome::deliver);
                    parts.batcher.done(key, List.of());
                    FaultPoint.AFTER_REPLY.reach(key);
                });
    }

    void failed(Throwable failure) {
        StorageException cause = Refusals.unwrap(failure) instanceof StorageException known
                ? known
                : unknownOutcome("the commit did not finish, so the write may or may not be stored");
        boolean fenced = cause.kind() == StorageException.Kind.FENCED;
        if (resident != null && (fenced || cause.kind() == StorageException.Kind.OUTCOME_UNKNOWN)) {
            resident.suspect = true;
        }
        parts.store.cleanUpSoon();
        if (!fenced) {
            parts.store.observer().commitFailed();
            refuse(batch, cause);
        }
        // A receipt may be what stood in the way.
        end(fenced ? batch.stream().map(Request::inDoubt).toList() : List.of());
    }

    /**
     * Finds the set that the key names, and loads it unless it is about to be dropped. False if seq is outdated.
     *
     * @param verify whether to compare even a copy that seems up to date with the database
     */
    private boolean openSet(long seq, boolean verify) {
        resident = parts.residents.claim(key);
        if (resident != null && resident.term == term && !verify && !resident.suspect && resident.copy.head() == seq) {
            storedId = resident.copy.id();
            storedPartitioning = key.isPartition()
                    ? Partitioning.NONE
                    : resident.copy.settings().partitioning();
            return true;
        }
        Catalog.Entry set =
                parts.store.query(catalog -> catalog.find(key)).join().orElse(null);
        storedId = set == null ? Commit.NO_SET : set.id();
        if (set != null) {
            storedPartitioning = set.partitioning();
            expiredUnloaded = set.hasExpired();
        }
        boolean rebuild = resident != null && resident.corrupt;
        if (resident != null && (set == null || !parts.residents.catchUp(resident, set))) {
            discardResident(resident.copy.id() != storedId).join();
        }
        if (set != null
                && set.head() == seq
                && resident == null
                && !expiredUnloaded
                && !batch.getFirst().startsWithDrop()) {
            resident = parts.residents.load(set);
            if (rebuild) {
                resident.copy.recountDigest();
            }
        }
        if (resident != null) {
            own(resident);
        }
        return set == null || set.head() == seq;
    }

    /** Makes a copy that is up to date the owner's. For a replica, this is its promotion. */
    private void own(Resident current) {
        current.suspect = false;
        current.term = term;
        parts.replication.assignSoon();
    }

    /** Holds writers to the pace of linking and of checkpoints. */
    private void keepPace() {
        if (resident != null && batch.stream().anyMatch(Request::needsRoom)) {
            resident.copy.whenCheckpointsKeepUp().join();
            if (batch.stream().anyMatch(request -> request.elements() > 0)) {
                resident.copy.whenPendingAtMost(resident.copy.pace()).join();
            }
        }
    }

    private Planner plan() {
        FaultPoint.BEFORE_PLAN.reach(key);
        SetCopy copy = resident == null ? null : resident.copy;
        try (ReadView view = copy == null ? null : copy.view()) {
            Planner planner = new Planner(key, parts.store, System.currentTimeMillis());
            if (copy != null) {
                planner.startFrom(requireNonNull(view));
            } else if (storedId != Commit.NO_SET) {
                planner.startFromUnloaded(expiredUnloaded);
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
                parts.store.requireDatabaseRoom(
                        batch.stream().mapToLong(Request::bytes).sum());
            }
            SetCopy copy = draft.isNew()
                    ? parts.residents.withRoom(() -> parts.store.copies().create(draft.settings))
                    : requireNonNull(resident).copy;
            copies.put(draft, copy);
            parts.residents.reserve(() -> copy.reserve(draft.changes));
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
                storedId,
                planned.dropsStoredSet() ? storedPartitioning : null,
                content,
                planned.condition(),
                Receipting.write(batch, planned.replies));
    }

    private void apply(Planner planned, long seq) {
        if (resident != null && planned.dropsStoredSet()) {
            parts.residents.withdraw(resident);
            parts.replication.dropped(resident);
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
            var _ = discardResident(true);
            parts.store.cleanUpSoon();
        }
        Draft survivor = planned.survivor();
        if (survivor != null && survivor.isNew()) {
            resident = parts.residents.publish(key, requireNonNull(copies.remove(survivor)));
            own(resident);
        }
        Catalog.Entry restored = planned.restored();
        if (restored != null) {
            resident = parts.residents.adopt(restored);
            if (resident != null) {
                own(resident);
            }
        } else if (resident != null && commit != null) {
            parts.replication.committed(resident, requireNonNull(commit.event()));
        }
    }

    /** Each adds its answer to the replies. */
    private List<InlineRead> readsOf(Draft draft, List<Call.Outcome> replies) {
        List<ReplicaLink> links = resident == null || draft.isNew() ? List.of() : resident.links;
        List<InlineRead> reads = new ArrayList<>(draft.reads.size());
        for (Draft.PlannedRead read : draft.reads) {
            reads.add(new InlineRead(
                    read.after(),
                    read.settings(),
                    draft.now,
                    view -> replies.add(read.call().outcome(() -> parts.reader.read(key, read.read(), view, links)))));
        }
        return reads;
    }

    private CompletableFuture<Void> discardResident(boolean deleted) {
        Resident discarded = resident;
        resident = null;
        if (discarded == null) {
            return CompletableFuture.allOf();
        }
        parts.residents.discard(discarded, deleted);
        return discarded.gone;
    }

    private void end(List<Request> again) {
        release();
        parts.batcher.done(key, again);
    }

    private void release() {
        copies.forEach((draft, copy) -> {
            if (draft.isNew()) {
                var _ = copy.close(true);
            }
        });
        if (resident != null) {
            if (parts.authority.vouchesFor(resident)) {
                resident.copy.checkpointIfDue(false);
            }
            resident.release();
        }
        parts.residents.leave(key);
    }

    private static void refuse(List<Request> requests, Throwable cause) {
        Refusal refusal = Refusals.of(cause);
        requests.forEach(request -> request.fail(refusal));
    }

    private static StorageException unknownOutcome(String message) {
        return new StorageException(StorageException.Kind.OUTCOME_UNKNOWN, message);
    }
}
