package dunlin.actors.routing;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.residency.Authority;
import dunlin.actors.residency.Reader;
import dunlin.actors.residency.Resident;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.Batcher;
import dunlin.actors.shard.NotOwner;
import dunlin.actors.shard.Request;
import dunlin.persistence.FaultPoint;
import dunlin.persistence.SetKey;
import dunlin.persistence.Threads;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.store.SetStore;
import dunlin.service.Read;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Predicate;

/** Answers reads from this node's copies, outside any mailbox, or else from the catalog. Any thread may call. */
public final class LocalReads {
    private final SetStore store;
    private final Residents residents;
    private final Batcher batcher;
    private final Reader reader;
    private final Authority authority;
    private final Predicate<Resident> isRecentReplica;

    /** More threads than cores, so that a long scan or a wait for the disk does not hold up the rest. */
    private final Executor slowReads =
            Threads.pool("search", 2 * Runtime.getRuntime().availableProcessors());

    public LocalReads(
            SetStore store,
            Residents residents,
            Batcher batcher,
            Reader reader,
            Authority authority,
            Predicate<Resident> isRecentReplica) {
        this.store = store;
        this.residents = residents;
        this.batcher = batcher;
        this.reader = reader;
        this.authority = authority;
        this.isRecentReplica = isRecentReplica;
    }

    /** Tells whether this node has the set in memory as its owner, and so has taken the call. */
    boolean fromOwnCopy(SetKey key, Call<?> call) {
        return fromMemory(key, call, authority::vouchesFor);
    }

    /** Tells whether this node has a replica that is recent enough, and so has taken the call. */
    boolean fromReplica(SetKey key, Call<?> call) {
        return fromMemory(key, call, isRecentReplica);
    }

    boolean hasReplica(SetKey key) {
        Resident resident = residents.find(key);
        return resident != null && isRecentReplica.test(resident);
    }

    /** Starts several reads at once, the last on this thread. */
    void inParallel(List<Runnable> reads) {
        for (int i = 0; i < reads.size() - 1; i++) {
            slowReads.execute(reads.get(i));
        }
        if (!reads.isEmpty()) {
            reads.getLast().run();
        }
    }

    /** Loads the set if need be. The call ends as {@link NotOwner} if its slot is not here. */
    void asOwner(SetKey key, Call<?> call) {
        if (fromOwnCopy(key, call)) {
            return;
        }
        if (!authority.holds(key.slot())) {
            call.result().completeExceptionally(new NotOwner());
            return;
        }
        // A key that names no set starts no entity.
        var _ = store.query(catalog -> catalog.find(key)).whenComplete((set, failure) -> {
            // Where there is a copy, the catalog may be a commit ahead of what other readers are told.
            boolean catalogCounts = residents.find(key) == null
                    && authority.covers(key.slot())
                    // A delete that is under way may have partitions left to tell.
                    && (failure != null || set.isPresent() || !batcher.isBusy(key));
            if (failure != null) {
                call.result().completeExceptionally(Refusals.of(failure));
            } else if (catalogCounts && (set.isEmpty() || set.get().hasExpired())) {
                call.outcome(() -> Reader.absent(key, (Read<?>) call.operation()))
                        .deliver();
            } else if (catalogCounts && call.operation() instanceof Read.Deadline) {
                call.outcome(() -> set.map(Catalog.Entry::expiresAt)).deliver();
            } else if (catalogCounts && call.operation() instanceof Read.Exists) {
                call.outcome(() -> true).deliver();
            } else {
                batcher.submit(key, Request.forThisNode(List.of(call)));
            }
        });
    }

    /**
     * A copy only moves forward, and only to states that were committed. So if it was current at one moment of the call,
     * the view may be taken any time later.
     */
    private boolean fromMemory(SetKey key, Call<?> call, Predicate<Resident> mayAnswer) {
        Resident resident = residents.find(key);
        if (resident == null || !mayAnswer.test(resident)) {
            return false;
        }
        FaultPoint.BEFORE_VIEW.reach(key);
        ReadView view = resident.copy.view();
        if (view == null) {
            return false;
        }
        FaultPoint.AFTER_VIEW.reach(key);
        resident.touch();
        Read<?> read = (Read<?>) call.operation();
        Runnable task = () -> {
            Call.Outcome outcome;
            try (view) {
                outcome = call.outcome(() -> reader.read(key, read, view, resident));
            }
            outcome.deliver();
        };
        if (Reader.isCheap(read, view.stored())) {
            task.run();
        } else {
            slowReads.execute(task);
        }
        return true;
    }
}
