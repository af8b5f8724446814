package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Reader;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.Inbox;
import dunlin.load.RequestScope;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.service.Read;
import dunlin.service.Refusal;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.Predicate;

/**
 * The shards on this node. Reads are answered from their copies, outside any mailbox, and the rest goes to their entities.
 * Any thread may call.
 */
public record LocalShards(
        ClusterTables tables,
        Residents residents,
        Inbox inbox,
        Reader reader,
        Authority authority,
        Predicate<Resident> isRecentReplica) {
    /** What a search counts for in its client's line before its cost is known, in components. */
    private static final long SEARCH_COST = 1 << 20;

    /** The same for any other read. One that turns out to be slow gets in line again. */
    private static final long LOOKUP_COST = 1 << 12;

    boolean holds(ShardKey shard) {
        return authority.holds(shard.slot());
    }

    boolean hasReplica(ShardKey shard) {
        Resident resident = residents.find(shard);
        return resident != null && isRecentReplica.test(resident);
    }

    /** Starts several reads at once, one of them on this thread. */
    void inParallel(List<Call<?>> reads, IntConsumer start) {
        for (int i = 1; i < reads.size(); i++) {
            startInTurn(reads.get(i), i, start);
        }
        if (!reads.isEmpty()) {
            start.accept(0);
        }
    }

    /** Starts several reads, each in its client's turn. */
    void inTurn(List<Call<?>> reads, IntConsumer start) {
        for (int i = 0; i < reads.size(); i++) {
            startInTurn(reads.get(i), i, start);
        }
    }

    private static void startInTurn(Call<?> read, int position, IntConsumer start) {
        RequestScope scope = read.scope();
        if (scope == null) {
            start.accept(position);
            return;
        }
        long cost = read.operation() instanceof Read.Search || read.operation() instanceof Read.Candidates
                ? SEARCH_COST
                : LOOKUP_COST;
        var _ = scope.inTurn(cost, () -> {
                    start.accept(position);
                    return true;
                })
                .exceptionally(failure -> read.result().completeExceptionally(Refusals.of(failure)));
    }

    /** Loads the set if need be. The request is bounced if its slot is not here. */
    void asOwner(ShardKey shard, Request request) {
        Call<?> call = request.calls().getFirst();
        if (!request.isLookup || !holds(shard)) {
            inbox.submit(shard, request);
        } else if (!fromMemory(shard, call, false)) {
            // A key that names no set starts no entity.
            var _ = tables.later(() -> tables.sets().find(shard)).whenComplete((set, failure) -> {
                if (failure != null) {
                    call.end(Refusals.of(failure));
                } else if (!fromTable(shard, set, call)) {
                    afterLoading(shard, request);
                }
            });
        }
    }

    /** The entity would run a slow read itself, out of turn and ahead of the set's writes. So it only loads the set. */
    private void afterLoading(ShardKey shard, Request lookup) {
        Call<?> call = lookup.calls().getFirst();
        if (Reader.isLookup((Read<?>) call.operation())) {
            inbox.submit(shard, lookup);
            return;
        }
        Call<?> load = new Call<>(new Read.Describe());
        var _ = load.result().whenComplete((_, failure) -> {
            if (failure instanceof Refusal refusal) {
                lookup.fail(refusal);
            } else if (!fromMemory(shard, call, false)) {
                inbox.submit(shard, lookup);
            }
        });
        inbox.submit(shard, Request.lookup(load).whenBounced(lookup::bounce));
    }

    /**
     * Tells whether a copy in memory may answer a read, and so has taken the call. A copy only moves forward, and only to
     * states that were committed. So if it was current at one moment of the call, the view may be taken any time later.
     */
    boolean fromMemory(ShardKey shard, Call<?> call, boolean anyCopy) {
        Resident resident = residents.find(shard);
        if (resident == null || !(resident.isVouchedFor() || (anyCopy && isRecentReplica.test(resident)))) {
            return false;
        }
        FaultPoint.BEFORE_VIEW.reach(shard);
        ReadView view = resident.copy.view();
        if (view == null) {
            return false;
        }
        FaultPoint.AFTER_VIEW.reach(shard);
        resident.touch();
        new LocalRead(call, view, () -> reader.read(shard, call, view, resident)).start();
        return true;
    }

    /** Tells whether the set's row was enough to answer a read. */
    private boolean fromTable(ShardKey shard, Optional<Catalog.Entry> set, Call<?> call) {
        // Where there is a copy, the row may be a commit ahead of what other readers are told. And a delete that is
        // under way may have partitions left to tell.
        if (residents.find(shard) != null
                || set.map(Catalog.Entry::aliasOf).isPresent()
                || !authority.covers(shard.slot())
                || (set.isEmpty() && inbox.busy().contains(shard))) {
            return false;
        }
        if (set.isEmpty() || set.get().hasExpired()) {
            call.outcome(() -> Reader.absent(shard, (Read<?>) call.operation())).deliver();
        } else if (call.operation() instanceof Read.Deadline) {
            call.end(set.map(Catalog.Entry::expiresAt));
        } else if (call.operation() instanceof Read.Exists) {
            call.end(true);
        }
        return call.result().isDone();
    }
}
