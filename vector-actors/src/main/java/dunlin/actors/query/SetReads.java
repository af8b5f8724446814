package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.SearchOptions;
import dunlin.load.RequestScope;
import dunlin.persistence.ShardKey;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes a read to the shards that hold a set's elements. Any thread may call. */
public record SetReads(
        SetCatalog catalog,
        Shards shards,
        Retry firstTry,
        @Nullable RequestScope scope) {
    /** For the node's own small lookups. */
    public SetReads(SetCatalog catalog, Shards shards, Retry firstTry) {
        this(catalog, shards, firstTry, null);
    }

    public SetReads within(RequestScope request) {
        return new SetReads(catalog, shards, firstTry, request);
    }

    public <R> CompletableFuture<R> read(ShardKey head, Read<R> read, boolean anyCopy) {
        return read(head, read, anyCopy, firstTry);
    }

    /** Reads under one descriptor, and so may fail as {@link Misrouted}. */
    <R> CompletableFuture<R> attempt(Descriptor set, Read<R> read, boolean anyCopy) {
        if (set.leavesToHead(read)) {
            Call<R> call = new Call<>(read, scope);
            shards.read(set.head(), call, anyCopy);
            return call.result();
        }
        return withVector(set, read, anyCopy, null)
                .thenCompose(ready -> lookUp(set, anyCopy, splitter -> splitter.read(ready, null)));
    }

    /** Turns a search by element into one by that element's vector. Any other read stays as it is. */
    @SuppressWarnings("unchecked") // A search stays a search.
    <R> CompletableFuture<Read<R>> withVector(
            Descriptor set, Read<R> read, boolean anyCopy, @Nullable Remainder<?> remainder) {
        if (!(read instanceof Read.Search(Read.ByElement(Bytes name), SearchOptions options))) {
            return CompletableFuture.completedFuture(read);
        }
        return lookUp(set, anyCopy, splitter -> splitter.read(new Read.Get(name, new Detail(false, true)), remainder))
                .thenApply(found -> found.map(Element::vector).orElseThrow(Refusals::noSuchElement))
                .thenApply(vector -> (Read<R>) new Read.Search(new Read.ByStored(vector), options));
    }

    /** Sends the shares of some reads together. */
    <R> CompletableFuture<R> lookUp(Descriptor set, boolean anyCopy, Function<Splitter, CompletableFuture<R>> reads) {
        Splitter splitter = new Splitter(set, scope);
        CompletableFuture<R> result = reads.apply(splitter);
        List<Shards.Lookup> lookups = new ArrayList<>();
        splitter.shares.forEach((shard, calls) -> calls.forEach(call -> lookups.add(new Shards.Lookup(shard, call))));
        shards.readAll(lookups, anyCopy);
        return result;
    }

    private <R> CompletableFuture<R> read(ShardKey head, Read<R> read, boolean anyCopy, Retry retry) {
        CompletableFuture<R> attempt = attempt(catalog.resolve(head), read, anyCopy);
        return attempt.state() == Future.State.SUCCESS
                ? attempt
                : attempt.exceptionallyCompose(failure -> Misrouted.behind(failure)
                        .map(answer -> catalog.correct(head, answer, retry)
                                .thenCompose(next -> read(head, read, anyCopy, next)))
                        .orElse(attempt));
    }
}
