package dunlin.ops.metrics;

import dunlin.diskann.Bytes;
import dunlin.load.Capacity;
import dunlin.load.RequestScope;
import dunlin.load.ScopedService;
import dunlin.persistence.SetKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.service.BackupService;
import dunlin.service.Confinement;
import dunlin.service.NodeInfo;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.WideSearch;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Passes every call on, and times those that are operations on a set. */
record TimedService(String api, ScopedService service, Traffic traffic, SlowLog slow) implements ScopedService {
    @Override
    public Capacity capacity() {
        return service.capacity();
    }

    @Override
    public ScopedService within(RequestScope scope) {
        return new TimedService(api, service.within(scope), traffic, slow);
    }

    @Override
    public ScopedService confinedTo(Confinement confinement) {
        return new TimedService(api, service.confinedTo(confinement), traffic, slow);
    }

    @Override
    public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
        long started = System.nanoTime();
        CompletableFuture<R> result = service.submit(key, operation);
        time(key, operation, started, result);
        return result;
    }

    @Override
    public <R> CompletableFuture<R> readAnyCopy(SetKey key, Read<R> read) {
        long started = System.nanoTime();
        CompletableFuture<R> result = service.readAnyCopy(key, read);
        time(key, read, started, result);
        return result;
    }

    @Override
    public List<CompletableFuture<?>> transact(SetKey key, List<? extends Operation<?>> operations) {
        long started = System.nanoTime();
        List<CompletableFuture<?>> results = service.transact(key, operations);
        for (int i = 0; i < results.size(); i++) {
            time(key, operations.get(i), started, results.get(i));
        }
        return results;
    }

    /** It counts as one search, and the slow log shows its first. */
    @Override
    public CompletableFuture<WideSearch.Answer> search(WideSearch search) {
        long started = System.nanoTime();
        CompletableFuture<WideSearch.Answer> result = service.search(search);
        time(search.sets().getFirst(), search.searches().getFirst(), started, result);
        return result;
    }

    @Override
    public CompletableFuture<List<Bytes>> keys(int database, @Nullable Bytes after, int limit) {
        return service.keys(database, after, limit);
    }

    @Override
    public CompletableFuture<KeyPage> scan(int database, long cursor, int limit) {
        return service.scan(database, cursor, limit);
    }

    @Override
    public CompletableFuture<Catalog.Count> count(int database) {
        return service.count(database);
    }

    @Override
    public CompletableFuture<Void> flush(int first, int last) {
        return service.flush(first, last);
    }

    @Override
    public BackupService backups() {
        return service.backups();
    }

    @Override
    public MemoryUse memory() {
        return service.memory();
    }

    @Override
    public List<NodeInfo> nodes() {
        return service.nodes();
    }

    private void time(SetKey key, Operation<?> operation, long started, CompletableFuture<?> result) {
        var _ = result.whenComplete((_, failure) -> {
            long nanos = System.nanoTime() - started;
            traffic.record(Traffic.Kind.of(operation), nanos, failure != null);
            if (operation instanceof Read<?> read) {
                slow.consider(api, key, read, nanos);
            }
        });
    }
}
