package dunlin.actors.shard;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.call.Weight;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Claim;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.Micros;
import dunlin.persistence.Partitioning;
import dunlin.persistence.ShardKey;
import dunlin.persistence.context.Context;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.copy.SetCopy;
import dunlin.persistence.format.Event;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.jdbc.Receipts;
import dunlin.service.Limits;
import dunlin.service.Refusal;
import dunlin.wire.Results;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One batch on its way through its entity. It owns the claim on the shard and the copies of new sets, until it is closed. */
final class Batch implements AutoCloseable {
    final Claim claim;
    final ShardKey key;
    final long term;
    final List<Request> requests;

    /** The copy that each draft applies to. A draft that is dropped before anything reads it needs none. */
    final Map<Draft, SetCopy> copies = new LinkedHashMap<>();

    /** What the key named before the batch. A partition has no partitioning of its own. */
    long setId = Commit.NO_SET;

    Partitioning partitioning = Partitioning.NONE;

    /** Whether the database was asked, and has the set as expired. */
    boolean expired;

    Batch(Claim claim, long term, List<Request> requests) {
        this.claim = claim;
        this.term = term;
        this.requests = requests;
        key = claim.key();
    }

    /** Waits for the claim on the shard, and does not keep it if it throws. */
    static Batch claiming(Residents residents, ShardKey key, Authority authority, List<Request> requests) {
        Claim claim = residents.claim(key);
        try {
            return new Batch(claim, authority.term(key.slot()), requests);
        } catch (RuntimeException | Error e) {
            claim.close();
            throw e;
        }
    }

    Weight weight() {
        return requests.stream().map(Request::weight).reduce(Weight.NONE, Weight::plus);
    }

    /** Holds writers to the pace of linking and of checkpoints. */
    void keepPace() {
        Resident resident = claim.resident();
        if (resident != null && weight().needsRoom()) {
            resident.copy.whenCheckpointsKeepUp().join();
            if (weight().elements() > 0) {
                resident.copy.whenPendingAtMost(resident.copy.pace()).join();
            }
        }
    }

    Planner plan(ClusterTables tables, Limits limits) {
        FaultPoint.BEFORE_PLAN.reach(key);
        Resident resident = claim.resident();
        try (ReadView view = resident == null ? null : requireNonNull(resident.copy.view())) {
            Planner planner = new Planner(key, tables, limits, Micros.now());
            if (view != null) {
                planner.startFrom(view);
            } else if (setId != Commit.NO_SET) {
                planner.startFromUnloaded(expired);
            }
            requests.forEach(request -> request.calls().forEach(planner::plan));
            return planner;
        }
    }

    /** Null if the plan changes nothing. */
    @Nullable
    Commit toCommit(Planner plan) {
        Catalog.Entry restored = plan.restored;
        Draft survivor = plan.current;
        Commit.Content content = null;
        if (restored != null) {
            content = new Commit.Adoption(restored);
        } else if (survivor != null && (survivor.settingsChanged || !survivor.changes.isEmpty())) {
            Event event = survivor.event(plan.time);
            Context context =
                    survivor.isNew() ? requireNonNull(copies.get(survivor)).context() : null;
            content = new Commit.Append(event.encode(), event.settings(), context, plan.renamed);
        } else if (!plan.dropsStoredSet) {
            return null;
        }
        Partitioning dropped = plan.dropsStoredSet ? partitioning : null;
        return new Commit(key, setId, dropped, content, plan.conditions, receipts(plan.replies));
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
        }
    }

    /** A request from another node applies once because its results are committed with it, and a retry is given those. */
    private List<Receipts.Receipt> receipts(List<Call.Outcome> planned) {
        if (requests.stream().allMatch(request -> request.ticket() == null)) {
            return List.of();
        }
        // A read in a transaction runs only after the commit.
        Refusal readLost =
                Refusals.unavailable("the transaction was committed, but a failover lost the answer to this read");
        IdentityHashMap<Call<?>, Object> values = new IdentityHashMap<>();
        planned.forEach(outcome -> values.put(outcome.call(), outcome.value()));
        List<Receipts.Receipt> receipts = new ArrayList<>();
        for (Request request : requests) {
            Receipts.Ticket ticket = request.ticket();
            if (ticket != null) {
                receipts.add(new Receipts.Receipt(
                        ticket,
                        Results.toReceipt(request.calls().stream().map(call -> values.getOrDefault(call, readLost)))));
            }
        }
        return receipts;
    }
}
