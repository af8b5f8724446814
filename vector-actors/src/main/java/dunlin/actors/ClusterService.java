package dunlin.actors;

import dunlin.actors.backup.ClusterBackups;
import dunlin.actors.backup.Snapshots;
import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Request;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.naming.Names;
import dunlin.actors.query.SetReads;
import dunlin.actors.query.WideSearches;
import dunlin.actors.query.WriteQueue;
import dunlin.cluster.Membership;
import dunlin.diskann.Bytes;
import dunlin.load.Capacity;
import dunlin.load.RequestScope;
import dunlin.load.ScopedService;
import dunlin.persistence.SetKey;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.service.BackupService;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.NodeInfo;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.VectorService.MemoryUse;
import dunlin.service.WideSearch;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The door through which requests enter: it checks them, and hands them to the reads or the writes of their set. */
record ClusterService(
        Validator validator,
        SetReads reads,
        WriteQueue writes,
        Capacity capacity,
        WideSearches searches,
        ClusterTables tables,
        Membership membership,
        Snapshots snapshots,
        Supplier<MemoryUse> memoryUse,
        Names names,
        @Nullable RequestScope scope,
        Confinement confinement)
        implements ScopedService {
    @Override
    public ScopedService within(RequestScope request) {
        return forClient(request, confinement);
    }

    @Override
    public ScopedService confinedTo(Confinement client) {
        return forClient(scope, client);
    }

    @Override
    public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
        return submit(SetCatalog.headOf(key), operation, false);
    }

    @Override
    public <R> CompletableFuture<R> readAnyCopy(SetKey key, Read<R> read) {
        return submit(SetCatalog.headOf(key), read, true);
    }

    @Override
    public CompletableFuture<WideSearch.Answer> search(WideSearch search) {
        return CompletableFuture.allOf()
                .thenRun(() -> validator.check(search))
                .thenRun(() -> search.searches().forEach(each -> NewFeatures.check(each, membership.formatGate())))
                .thenCompose(_ ->
                        read(request -> searches.within(request, confinement).run(search)));
    }

    @Override
    public List<CompletableFuture<?>> transact(SetKey key, List<? extends Operation<?>> operations) {
        if (scope == null && operations.stream().anyMatch(Read.class::isInstance)) {
            RequestScope own = capacity.open(capacity.newClient());
            List<CompletableFuture<?>> results = within(own).transact(key, operations);
            var _ = Futures.all(results).whenComplete((_, _) -> own.close());
            return results;
        }
        List<Call<?>> calls = operations.stream()
                .<Call<?>>map(operation -> new Call<>(operation, scope, confinement.elements()))
                .toList();
        List<Call<?>> valid = calls.stream().filter(call -> isValid(key, call)).toList();
        if (!valid.isEmpty()) {
            enqueue(SetCatalog.headOf(key), valid);
        }
        return calls.stream().<CompletableFuture<?>>map(Call::result).toList();
    }

    @Override
    public CompletableFuture<List<Bytes>> keys(int database, @Nullable Bytes after, int limit) {
        return query(() -> namesOf(tables.sets().byName(database, after, limit)));
    }

    @Override
    public CompletableFuture<KeyPage> scan(int database, long cursor, int limit) {
        Catalog sets = tables.sets();
        return query(() -> {
            // A cursor is unsigned, and no id is that high.
            List<Catalog.Listed> page = cursor < 0 ? List.of() : sets.byId(database, cursor, limit);
            boolean more = page.size() == limit
                    && !sets.byId(database, page.getLast().id(), 1).isEmpty();
            return new KeyPage(more ? page.getLast().id() : 0, namesOf(page));
        });
    }

    @Override
    public CompletableFuture<Catalog.Count> count(int database) {
        return query(() -> tables.sets().count(database));
    }

    @Override
    public CompletableFuture<Void> flush(int first, int last) {
        return Refusals.translating(membership.flush(first, last));
    }

    @Override
    public BackupService backups() {
        return new ClusterBackups(
                confinedTo(confinement.withElements(null)),
                names,
                confinement,
                membership,
                snapshots,
                reads.firstTry());
    }

    @Override
    public List<NodeInfo> nodes() {
        return membership.view().infos();
    }

    @Override
    public MemoryUse memory() {
        return memoryUse.get();
    }

    private ClusterService forClient(@Nullable RequestScope request, Confinement client) {
        return new ClusterService(
                validator,
                reads,
                writes,
                capacity,
                searches,
                tables,
                membership,
                snapshots,
                memoryUse,
                names,
                request,
                client);
    }

    private <R> CompletableFuture<R> submit(ShardKey head, Operation<R> operation, boolean anyCopy) {
        if (head.isStaged()) {
            // Its partitions outlive the restore, so only the head can tell that it has ended.
            reads.catalog().forget(head);
        }
        Call<R> call = new Call<>(operation, null, confinement.elements());
        if (isValid(head.set(), call)) {
            if (operation instanceof Read<R> read) {
                return read(request -> reads.within(request, confinement).read(head, read, anyCopy));
            }
            enqueue(head, List.of(call));
        }
        return call.result();
    }

    /** Runs a read in the scope of its request, or else in one of its own. */
    private <R> CompletableFuture<R> read(Function<RequestScope, CompletableFuture<R>> read) {
        if (scope != null) {
            return scope.bound(read.apply(scope));
        }
        RequestScope own = capacity.open(capacity.newClient());
        return own.bound(read.apply(own)).whenComplete((_, _) -> own.close());
    }

    private boolean isValid(SetKey key, Call<?> call) {
        try {
            validator.check(key, call.operation());
            NewFeatures.check(call.operation(), membership.formatGate());
            return true;
        } catch (Refusal refusal) {
            call.end(refusal);
            return false;
        }
    }

    private void enqueue(ShardKey head, List<Call<?>> calls) {
        Request request = Request.of(List.of(calls));
        if (tables.database().isAway()) {
            request.fail(Refusals.databaseAway());
        } else if (request.reserve(capacity.heap())) {
            writes.submit(head, request, confinement);
        }
    }

    private <T> CompletableFuture<T> query(Supplier<T> query) {
        return read(_ -> Refusals.translating(tables.later(query)));
    }

    private static List<Bytes> namesOf(List<Catalog.Listed> sets) {
        return sets.stream().map(Catalog.Listed::name).toList();
    }
}
