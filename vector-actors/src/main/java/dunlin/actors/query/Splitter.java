package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.catalog.Descriptor;
import dunlin.diskann.Facet;
import dunlin.diskann.filter.Filter;
import dunlin.load.RequestScope;
import dunlin.persistence.ShardKey;
import dunlin.service.Futures;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import dunlin.service.WideSearch;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns operations on a set into the shares of its shards, and their results into one. Nothing runs until the caller has
 * sent the {@link #shares}. For one thread.
 */
final class Splitter {
    /** The calls of each shard that has any, in order. */
    final Map<ShardKey, List<Call<?>>> shares = LinkedHashMap.newLinkedHashMap(1);

    final Descriptor set;

    private final @Nullable RequestScope scope;

    final @Nullable Filter within;

    Splitter(Descriptor set, @Nullable RequestScope scope, @Nullable Filter within) {
        this.within = within;
        this.scope = scope;
        this.set = set;
    }

    <R> CompletableFuture<R> write(Remainder<R> remainder) {
        return new SplitWrite<>((Write<R>) remainder.operation(), remainder).addTo(this);
    }

    /**
     * A search must be {@linkplain SetReads#prepare prepared} by now.
     *
     * @param remainder has the answers from earlier attempts, if the read is part of a transaction
     */
    @SuppressWarnings("unchecked") // Java cannot see that each kind of read gives its own R.
    <R> CompletableFuture<R> read(Read<R> read, @Nullable Remainder<?> remainder) {
        if (!set.hasSeveralShards() && !set.leavesToHead(read)) {
            return ask(set.shards().getFirst(), read, remainder);
        }
        CompletableFuture<?> result = switch (read) {
            case Read.Get get -> ask(set.shardOf(get.name()), get, remainder);
            case Read.Links links -> ask(set.shardOf(links.name()), links, remainder);
            case Read.Layers layers -> ask(set.shardOf(layers.name()), layers, remainder);
            case Read.Describe describe -> merge(describe, remainder, SetInfo::of);
            case Read.Range range -> merge(range, remainder, parts -> Merges.first(parts, range.limit()));
            case Read.Search search ->
                askAll(SearchMerge.share(search), remainder).thenApply(parts -> {
                    SearchMerge merge = new SearchMerge(search);
                    parts.forEach(part -> merge.add(0, part.orElseThrow()));
                    return Optional.of(
                            merge.best().stream().map(WideSearch.Found::hit).toList());
                });
            case Read.Candidates both ->
                merge(
                        both,
                        remainder,
                        parts -> Merges.best(parts, both.target().fusion().candidates()));
            case Read.Statistics statistics -> merge(statistics, remainder, Merges::sum);
            case Read.Count count ->
                merge(
                        count,
                        remainder,
                        parts -> parts.stream().mapToLong(Long::longValue).sum());
            case Read.Facets facets ->
                merge(
                        new Read.Facets(facets.field(), facets.filter(), Facet.MAX_DIFFERENT),
                        remainder,
                        parts -> Merges.mostFrequent(parts, facets.limit()));
            case Read.Sample sample -> {
                var drawn = askAll(new Read.Sample(sample.count(), false), remainder);
                var described = askAll(new Read.Describe(), remainder);
                yield drawn.thenCombine(described, (names, parts) -> Merges.sample(names, present(parts), sample));
            }
            case Read.Exists _, Read.Deadline _, Read.Upkeep<?> _ -> ask(set.head(), read, remainder);
        };
        return (CompletableFuture<R>) result;
    }

    <R> Call<R> on(ShardKey shard, Operation<R> operation) {
        Call<R> call = new Call<>(operation, scope, within);
        shares.computeIfAbsent(shard, _ -> new ArrayList<>()).add(call);
        return call;
    }

    private <T> CompletableFuture<T> ask(ShardKey shard, Read<T> read, @Nullable Remainder<?> remainder) {
        return (remainder == null ? on(shard, read) : remainder.once(shard, read, () -> on(shard, read))).result();
    }

    private <T> CompletableFuture<List<T>> askAll(Read<T> read, @Nullable Remainder<?> remainder) {
        return Futures.results(
                set.shards().stream().map(shard -> ask(shard, read, remainder)).toList());
    }

    private <T> CompletableFuture<Optional<T>> merge(
            Read<Optional<T>> read, @Nullable Remainder<?> remainder, Function<List<T>, T> merge) {
        return askAll(read, remainder).thenApply(parts -> Optional.of(merge.apply(present(parts))));
    }

    /** A partition never answers that there is no such set. */
    private static <T> List<T> present(List<Optional<T>> parts) {
        return parts.stream().map(Optional::orElseThrow).toList();
    }
}
