package dunlin.actors;

import dunlin.cluster.Membership;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetStore;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Database;
import dunlin.service.BackupService;
import dunlin.service.NodeInfo;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.VectorService;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Queues writes for their owners, routes reads, and answers from the catalog what spans sets. */
final class ClusterService implements VectorService {
    private final SetStore store;
    private final Residents residents;
    private final Batcher batcher;
    private final Membership membership;
    private final ReadRouter reads;
    private final Guard guard;
    private final BackupService backups;

    ClusterService(Turn.Parts parts, Membership membership, ReadRouter reads, Guard guard, Snapshots snapshots) {
        store = parts.store();
        residents = parts.residents();
        batcher = parts.batcher();
        this.membership = membership;
        this.reads = reads;
        this.guard = guard;
        backups = new ClusterBackups(this, membership, snapshots, store.nodeId());
    }

    @Override
    public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
        Call<R> call = new Call<>(operation);
        if (admit(key, call)) {
            if (operation instanceof Read) {
                reads.toOwner(key, call);
            } else {
                enqueue(key, List.of(call));
            }
        }
        return call.result();
    }

    @Override
    public <R> CompletableFuture<R> readAnyCopy(SetKey key, Read<R> read) {
        Call<R> call = new Call<>(read);
        if (admit(key, call)) {
            reads.toAnyCopy(key, call);
        }
        return call.result();
    }

    @Override
    public List<CompletableFuture<?>> transact(SetKey key, List<? extends Operation<?>> operations) {
        List<Call<?>> calls = operations.stream().<Call<?>>map(Call::new).toList();
        List<Call<?>> admitted = calls.stream().filter(call -> admit(key, call)).toList();
        if (!admitted.isEmpty()) {
            enqueue(key, admitted);
        }
        return calls.stream().<CompletableFuture<?>>map(Call::result).toList();
    }

    @Override
    public CompletableFuture<List<Bytes>> keys(int database, @Nullable Bytes after, int limit) {
        return query(catalog -> names(catalog.byName(database, after, limit)));
    }

    @Override
    public CompletableFuture<KeyPage> scan(int database, long cursor, int limit) {
        return query(catalog -> {
            // A cursor is unsigned, and no id is that high.
            List<Catalog.Listed> sets = cursor < 0 ? List.of() : catalog.byId(database, cursor, limit);
            boolean more = sets.size() == limit
                    && !catalog.byId(database, sets.getLast().id(), 1).isEmpty();
            return new KeyPage(more ? sets.getLast().id() : 0, names(sets));
        });
    }

    @Override
    public CompletableFuture<Long> count(int database) {
        return query(catalog -> catalog.count(database));
    }

    @Override
    public CompletableFuture<Void> flush(int first, int last) {
        return Refusals.translating(membership.flush(first, last));
    }

    @Override
    public BackupService backups() {
        return backups;
    }

    @Override
    public List<NodeInfo> nodes() {
        return membership.view().infos();
    }

    @Override
    public MemoryUse memory() {
        return new MemoryUse(
                store.budget().used(), store.budget().limit(), residents.all().size());
    }

    private boolean admit(SetKey key, Call<?> call) {
        try {
            guard.check(key, call.operation());
            return true;
        } catch (Refusal refusal) {
            call.result().completeExceptionally(refusal);
            return false;
        }
    }

    private void enqueue(SetKey key, List<Call<?>> calls) {
        Request request = Request.of(calls);
        if (store.isDatabaseAway()) {
            request.fail(Refusals.of(Database.awayFailure()));
        } else {
            batcher.submit(key, request);
        }
    }

    private <T> CompletableFuture<T> query(Function<Catalog, T> query) {
        return Refusals.translating(store.query(query));
    }

    private static List<Bytes> names(List<Catalog.Listed> sets) {
        return sets.stream().map(Catalog.Listed::name).toList();
    }
}
