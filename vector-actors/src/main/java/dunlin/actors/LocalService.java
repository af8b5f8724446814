package dunlin.actors;

import dunlin.diskann.Bytes;
import dunlin.diskann.Snapshot;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetStore;
import dunlin.persistence.Threads;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.Database;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.VectorService;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends writes to their entities, and answers reads from the copies in memory or else from the catalog. */
final class LocalService implements VectorService {
    private final SetStore store;
    private final Residents residents;
    private final Batcher batcher;
    private final Reader reader;
    private final Guard guard;

    /** More threads than cores, so that a long scan or a wait for the disk does not hold up the rest. */
    private final Executor slowReads =
            Threads.pool("search", 2 * Runtime.getRuntime().availableProcessors());

    LocalService(SetStore store, Residents residents, Batcher batcher, Reader reader, Guard guard) {
        this.store = store;
        this.residents = residents;
        this.batcher = batcher;
        this.reader = reader;
        this.guard = guard;
    }

    @Override
    public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
        Call<R> call = new Call<>(operation);
        if (admit(key, call)) {
            if (!(operation instanceof Read<R> read)) {
                enqueue(key, List.of(call));
            } else if (!readInMemory(key, call, read)) {
                readUnloaded(key, call, read);
            }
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
        return Refusals.translating(store.flush(first, last)
                .thenAccept(upTo -> residents.flushed(first, last, upTo))
                .whenComplete((_, failure) -> {
                    if (failure != null) {
                        residents.all().forEach(resident -> resident.suspect = true);
                    }
                }));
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

    private boolean readInMemory(SetKey key, Call<?> call, Read<?> read) {
        Resident resident = residents.find(key);
        Snapshot snapshot = resident == null ? null : resident.copy.index().snapshot();
        if (resident == null || snapshot == null) {
            return false;
        }
        resident.touch();
        Runnable task = () -> {
            Runnable reply;
            try (snapshot) {
                reply = call.outcome(() -> reader.read(read, resident.copy, resident.copy.settings(), snapshot));
            }
            reply.run();
        };
        if (Reader.isCheap(read, snapshot)) {
            task.run();
        } else {
            slowReads.execute(task);
        }
        return true;
    }

    /** A key that names no set starts no entity. */
    private void readUnloaded(SetKey key, Call<?> call, Read<?> read) {
        var _ = query(catalog -> catalog.find(key)).whenComplete((set, failure) -> {
            if (failure != null) {
                call.result().completeExceptionally(failure);
            } else if (set.isEmpty()) {
                call.outcome(() -> Reader.absent(read)).run();
            } else if (read instanceof Read.Exists) {
                call.outcome(() -> true).run();
            } else {
                enqueue(key, List.of(call));
            }
        });
    }

    private <T> CompletableFuture<T> query(Function<Catalog, T> query) {
        return Refusals.translating(store.query(query));
    }

    private static List<Bytes> names(List<Catalog.Listed> sets) {
        return sets.stream().map(Catalog.Listed::name).toList();
    }
}
