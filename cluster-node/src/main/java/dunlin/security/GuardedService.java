package dunlin.security;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dunlin.actors.naming.Names;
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
import dunlin.service.Refusal;
import dunlin.service.VectorService.MemoryUse;
import dunlin.service.WideSearch;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The service as one key may use it. It decides which sets and which kinds of operation the key reaches. The service behind
 * it then runs each operation as if a set had only the key's elements.
 */
record GuardedService(ScopedService service, Names names, Permit permit) implements ScopedService {
    private static final int NAMES_AT_ONCE = 10_000;

    static GuardedService of(ScopedService service, Names names, Permit permit) {
        return new GuardedService(
                permit.isConfined() ? service.confinedTo(permit.confinement()) : service, names, permit);
    }

    @Override
    public Capacity capacity() {
        return service.capacity();
    }

    @Override
    public ScopedService within(RequestScope scope) {
        return new GuardedService(service.within(scope), names, permit);
    }

    @Override
    public ScopedService confinedTo(Confinement confinement) {
        throw new UnsupportedOperationException("only a client's key confines it");
    }

    @Override
    public <R> CompletableFuture<R> submit(SetKey key, Operation<R> operation) {
        return Guard.attempt(() -> {
            check(key, operation);
            return new Audit(permit).of(key, operation, service.submit(key, operation), names);
        });
    }

    @Override
    public <R> CompletableFuture<R> readAnyCopy(SetKey key, Read<R> read) {
        return Guard.attempt(() -> {
            check(key, read);
            return service.readAnyCopy(key, read);
        });
    }

    @Override
    public List<CompletableFuture<?>> transact(SetKey key, List<? extends Operation<?>> operations) {
        List<Optional<Refusal>> refusals =
                operations.stream().map(operation -> refusalOf(key, operation)).toList();
        List<? extends Operation<?>> allowed = IntStream.range(0, operations.size())
                .filter(i -> refusals.get(i).isEmpty())
                .mapToObj(operations::get)
                .toList();
        Iterator<CompletableFuture<?>> outcomes = service.transact(key, allowed).iterator();
        List<CompletableFuture<?>> results = new ArrayList<>(operations.size());
        for (Operation<?> operation : operations) {
            Optional<Refusal> refusal = refusals.get(results.size());
            results.add(
                    refusal.isPresent()
                            ? failedFuture(refusal.get())
                            : new Audit(permit).of(key, operation, outcomes.next(), names));
        }
        return results;
    }

    @Override
    public CompletableFuture<WideSearch.Answer> search(WideSearch search) {
        for (int i = 0; i < search.sets().size(); i++) {
            Optional<Refusal> refusal =
                    refusalOf(search.sets().get(i), search.searches().getFirst());
            if (refusal.isPresent()) {
                return failedFuture(
                        new Refusal(refusal.get().kind(), "sets", refusal.get().reason()).at(i));
            }
        }
        return service.search(search);
    }

    @Override
    public CompletableFuture<List<Bytes>> keys(int database, @Nullable Bytes after, int limit) {
        if (permit.confinement().names() == null) {
            return reading(() -> service.keys(database, after, limit));
        }
        return reading(() -> Pages.matching(
                after,
                limit,
                from -> service.keys(database, from, NAMES_AT_ONCE),
                name -> name,
                name -> reaches(database, name)));
    }

    @Override
    public CompletableFuture<KeyPage> scan(int database, long cursor, int limit) {
        return reading(() -> service.scan(database, cursor, limit))
                .thenApplyAsync(page -> new KeyPage(
                        page.cursor(),
                        page.keys().stream()
                                .filter(name -> reaches(database, name))
                                .toList()));
    }

    @Override
    public CompletableFuture<Catalog.Count> count(int database) {
        return permit.confinement().names() == null
                ? reading(() -> service.count(database))
                : keys(database, null, Integer.MAX_VALUE).thenApply(all -> new Catalog.Count(all.size(), 0, 0));
    }

    @Override
    public CompletableFuture<Void> flush(int first, int last) {
        return Guard.attempt(() -> {
            permit.require(Access.WRITE);
            if (permit.isConfined()) {
                throw Permit.forbidden("this key is confined, and may not flush a database");
            }
            return new Audit(permit)
                    .of(
                            service.flush(first, last),
                            () -> first == last ? "flushed db " + first : "flushed every database");
        });
    }

    @Override
    public BackupService backups() {
        return new GuardedBackups(service.backups(), permit);
    }

    @Override
    public MemoryUse memory() {
        return permit.isConfined() ? new MemoryUse(0, service.memory().budget(), 0) : service.memory();
    }

    @Override
    public List<NodeInfo> nodes() {
        return permit.isConfined() ? List.of() : service.nodes();
    }

    /** The switch has no default, so a new kind of operation does not compile until it is decided here. */
    private void check(SetKey key, Operation<?> operation) {
        switch (operation) {
            case Read.Upkeep<?> _, Write.Upkeep<?> _, Write.Stage _, Write.Fill _, Write.Replay _, Write.Adopt _ ->
                throw Permit.forbidden("no client may do this");
            case Write.Create _, Write.Configure _, Write.Expire _, Write.Drop _ -> permit.requireWhole(key);
            case Write.Put _, Write.Remove _, Write.SetAttributes _, Write.Replace _, Write.Merge _ ->
                permit.require(Access.WRITE);
            case Read.Exists _,
                    Read.Deadline _,
                    Read.Describe _,
                    Read.Get _,
                    Read.Links _,
                    Read.Layers _,
                    Read.Sample _,
                    Read.Range _ -> permit.require(Access.READ);
            case Read.Search _, Read.Candidates _, Read.Statistics _, Read.Count _, Read.Facets _ ->
                permit.require(Access.READ);
        }
        permit.confinement().require(key);
    }

    private Optional<Refusal> refusalOf(SetKey key, Operation<?> operation) {
        try {
            check(key, operation);
            return Optional.empty();
        } catch (Refusal refusal) {
            return Optional.of(refusal);
        }
    }

    private <T> CompletableFuture<T> reading(Supplier<CompletableFuture<T>> read) {
        return Guard.attempt(() -> {
            permit.require(Access.READ);
            return read.get();
        });
    }

    private boolean reaches(int database, Bytes name) {
        return permit.confinement().reaches(new SetKey(database, name));
    }
}
