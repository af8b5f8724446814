package dunlin.actors;

import dunlin.actors.backup.ClusterBackups;
import dunlin.actors.backup.Snapshots;
import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Layout;
import dunlin.actors.catalog.Layouts;
import dunlin.actors.query.Partitions;
import dunlin.actors.query.SetReads;
import dunlin.actors.query.WideSearches;
import dunlin.actors.query.WriteOrder;
import dunlin.actors.residency.Residents;
import dunlin.actors.shard.Request;
import dunlin.cluster.Membership;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Database;
import dunlin.persistence.store.SetStore;
import dunlin.service.BackupService;
import dunlin.service.NodeInfo;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.VectorService;
import dunlin.service.WideSearch;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Queues writes for their owners, routes reads, and answers from the catalog what spans sets. */
final class ClusterService implements VectorService {
    private final SetStore store;
    private final Residents residents;
    private final Membership membership;
    private final Layouts layouts;
    private final SetReads reads;
    private final WriteOrder writes;
    private final WideSearches searches;
    private final Validator validator;
    private final BackupService backups;

    ClusterService(
            SetStore store,
            Residents residents,
            Membership membership,
            Shards shards,
            Validator validator,
            Snapshots snapshots,
            Retry firstTry) {
        this.store = store;
        this.residents = residents;
        this.membership = membership;
        this.validator = validator;
        layouts = new Layouts(shards);
        Partitions partitions = new Partitions(shards);
        reads = new SetReads(layouts, partitions, shards, firstTry);
        writes = new WriteOrder(layouts, partitions, shards, firstTry);
        searches = new WideSearches(
                reads, layouts, shards, sets -> store.query(catalog -> Layout.stored(catalog, sets)), firstTry);
        backups = new ClusterBackups(this, membership, snapshots, store.nodeId(), firstTry);
    }

    @Override
    public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
        if (key.isStaged()) {
            // Its partitions outlive the restore, so only the head can tell that it has ended.
            layouts.forget(key);
        }
        if (operation instanceof Read<R> read) {
            return read(key, read, false);
        }
        Call<R> call = new Call<>(operation);
        if (admit(key, call)) {
            enqueue(key, List.of(call));
        }
        return call.result();
    }

    @Override
    public <R> CompletableFuture<R> readAnyCopy(SetKey key, Read<R> read) {
        return read(key, read, true);
    }

    @Override
    public CompletableFuture<WideSearch.Answer> search(WideSearch search) {
        return orRefusal(() -> {
            validator.check(search);
            return searches.run(search);
        });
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
    public CompletableFuture<Catalog.Count> count(int database) {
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

    private <R> CompletableFuture<R> read(SetKey key, Read<R> read, boolean anyCopy) {
        return orRefusal(() -> {
            validator.check(key, read);
            return reads.read(key, read, anyCopy);
        });
    }

    private static <T> CompletableFuture<T> orRefusal(Supplier<CompletableFuture<T>> start) {
        try {
            return start.get();
        } catch (Refusal refusal) {
            return CompletableFuture.failedFuture(refusal);
        }
    }

    private boolean admit(SetKey key, Call<?> call) {
        try {
            validator.check(key, call.operation());
            return true;
        } catch (Refusal refusal) {
            call.result().completeExceptionally(refusal);
            return false;
        }
    }

    private void enqueue(SetKey key, List<Call<?>> calls) {
        if (store.isDatabaseAway()) {
            Request.of(calls).fail(Refusals.of(Database.awayFailure()));
        } else {
            writes.submit(key, calls);
        }
    }

    private <T> CompletableFuture<T> query(Function<Catalog, T> query) {
        return Refusals.translating(store.query(query));
    }

    private static List<Bytes> names(List<Catalog.Listed> sets) {
        return sets.stream().map(Catalog.Listed::name).toList();
    }
}
