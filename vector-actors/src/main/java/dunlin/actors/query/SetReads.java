package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.catalog.Trail;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.filter.Filter;
import dunlin.load.RequestScope;
import dunlin.persistence.ShardKey;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes a read to the shards that hold a set's elements. Any thread may call. */
public record SetReads(
        SetCatalog catalog,
        Shards shards,
        Retry firstTry,
        @Nullable RequestScope scope,
        Confinement confinement) {
    /** For the node's own small lookups. */
    public SetReads(SetCatalog catalog, Shards shards, Retry firstTry) {
        this(catalog, shards, firstTry, null, Confinement.NONE);
    }

    public SetReads within(RequestScope request, Confinement client) {
        return new SetReads(catalog, shards, firstTry, request, client);
    }

    public <R> CompletableFuture<R> read(ShardKey head, Read<R> read, boolean anyCopy) {
        return read(Trail.from(head), read, anyCopy, firstTry);
    }

    /** Reads under one descriptor, and so may fail as {@link Misrouted}. */
    <R> CompletableFuture<R> attempt(Descriptor set, Read<R> read, boolean anyCopy) {
        if (set.leavesToHead(read) || !set.hasSeveralShards()) {
            Call<R> call = new Call<>(read, scope, confinement.elements());
            shards.read(set.leavesToHead(read) ? set.head() : set.shards().getFirst(), call, anyCopy);
            return call.result();
        }
        return prepare(set, read, anyCopy, null)
                .thenCompose(ready -> lookUp(set, anyCopy, splitter -> splitter.read(ready, null)));
    }

    /** Whether a read needs answers from a set's partitions before it can be sent to them. */
    static boolean mustPrepare(Operation<?> operation) {
        return operation instanceof Read.Search search
                && (elementOf(search).isPresent() || uncountedText(search).isPresent());
    }

    /** The element whose vector a search is by. */
    static Optional<Bytes> elementOf(Read.Search search) {
        return search.byVector().map(target -> target instanceof Read.ByElement(Bytes name) ? name : null);
    }

    /** The keywords of a search, unless it has their statistics. */
    static Optional<String> uncountedText(Read.Search search) {
        return search.byText().filter(text -> text.statistics() == null).map(Read.ByText::text);
    }

    /** Gives a search the vector of its element, and the whole set's statistics for its keywords. Any other read stays as it is. */
    @SuppressWarnings("unchecked") // A search stays a search.
    <R> CompletableFuture<Read<R>> prepare(
            Descriptor set, Read<R> read, boolean anyCopy, @Nullable Remainder<?> remainder) {
        if (!(read instanceof Read.Search search && mustPrepare(search))) {
            return CompletableFuture.completedFuture(read);
        }
        return lookUp(set, anyCopy, splitter -> {
                    List<CompletableFuture<Read.Target>> parts = new ArrayList<>();
                    elementOf(search)
                            .ifPresent(name ->
                                    parts.add(splitter.read(new Read.Get(name, new Detail(false, true)), remainder)
                                            .thenApply(found -> new Read.ByStored(
                                                    found.map(Element::vector).orElseThrow(Refusals::noSuchElement)))));
                    uncountedText(search)
                            .ifPresent(text -> parts.add(splitter.read(new Read.Statistics(text), remainder)
                                    .thenApply(found -> new Read.ByText(text, found.orElseThrow()))));
                    return Futures.results(parts);
                })
                .thenApply(parts -> {
                    Read.Search ready = search;
                    for (Read.Target part : parts) {
                        ready = ready.with(part);
                    }
                    return (Read<R>) ready;
                });
    }

    /** For the lookups that prepare a client's operation, which must see no more than it does. */
    SetReads confinedTo(@Nullable Filter elements) {
        return new SetReads(catalog, shards, firstTry, scope, Confinement.NONE.withElements(elements));
    }

    /** Sends the shares of some reads together. */
    <R> CompletableFuture<R> lookUp(Descriptor set, boolean anyCopy, Function<Splitter, CompletableFuture<R>> reads) {
        Splitter splitter = new Splitter(set, scope, confinement.elements());
        CompletableFuture<R> result = reads.apply(splitter);
        List<Shards.Lookup> lookups = new ArrayList<>();
        splitter.shares.forEach((shard, calls) -> calls.forEach(call -> lookups.add(new Shards.Lookup(shard, call))));
        shards.readAll(lookups, anyCopy);
        return result;
    }

    /** Whether it is what a read gives where there is no set. It may have other reasons. */
    static boolean looksAbsent(Object result) {
        return result.equals(Optional.empty()) || result.equals(false) || result.equals(List.of());
    }

    private <R> CompletableFuture<R> read(Trail trail, Read<R> read, boolean anyCopy, Retry retry) {
        CompletableFuture<R> sent = attempt(catalog.resolve(trail.head()), read, anyCopy);
        CompletableFuture<R> attempt = trail.expectsSet()
                ? sent.thenCompose(result -> looksAbsent(result) ? read(trail.afterMiss(), read, anyCopy, retry) : sent)
                : sent;
        return attempt.state() == Future.State.SUCCESS
                ? attempt
                : attempt.exceptionallyCompose(failure -> Misrouted.behind(failure)
                        .map(answer -> catalog.correct(trail.head(), answer, retry)
                                .thenCompose(next -> read(trail.after(answer, confinement), read, anyCopy, next)))
                        .orElse(attempt));
    }
}
