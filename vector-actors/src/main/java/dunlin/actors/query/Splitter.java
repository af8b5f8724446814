package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.RecallToken;
import dunlin.actors.catalog.Layout;
import dunlin.diskann.Bytes;
import dunlin.diskann.Hit;
import dunlin.persistence.SetKey;
import dunlin.service.Futures;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns operations on the elements of a partitioned set into the shares of its partitions, and their results into one.
 * Nothing runs until the caller has sent the {@link #shares}. For one thread.
 */
final class Splitter {
    /** The calls of each partition that has any, in order. */
    final Map<SetKey, List<Call<?>>> shares = new LinkedHashMap<>();

    private final Layout layout;
    private final @Nullable RecallToken token;

    /** @param token null if the shares are reads that go around the queues of writes */
    Splitter(Layout layout, @Nullable RecallToken token) {
        this.layout = layout;
        this.token = token;
    }

    /** @param remainder that this write is the operation of */
    <R> CompletableFuture<R> write(Write<R> write, Remainder<R> remainder) {
        return write instanceof Write.SetAttributes set
                ? on(layout.indexOf(set.name()), write).result()
                : SplitWrite.of(write).send(layout, this::on, remainder);
    }

    /**
     * A search must have its vector by now.
     *
     * @param remainder has the answers from earlier attempts, if the read is part of a transaction
     */
    // Java cannot see that each kind of read gives its own R.
    @SuppressWarnings("unchecked")
    <R> CompletableFuture<R> read(Read<R> read, @Nullable Remainder<?> remainder) {
        return (CompletableFuture<R>)
                switch (read) {
                    case Read.Get get -> ask(layout.indexOf(get.name()), get, remainder);
                    case Read.Links links -> ask(layout.indexOf(links.name()), links, remainder);
                    case Read.Describe describe ->
                        askAll(describe, remainder).thenApply(parts -> Optional.of(SetInfo.of(parts)));
                    case Read.Search search ->
                        askAll(search, remainder)
                                .thenApply(parts ->
                                        Optional.of(Merges.best(parts, Hit.BEST_FIRST, hit -> hit, search.options())));
                    case Read.Range range ->
                        askAll(range, remainder).thenApply(parts -> Optional.of(Merges.first(parts, range.limit())));
                    case Read.Sample sample -> sample(sample, remainder);
                    case Read.Exists _, Read.Deadline _ ->
                        throw new IllegalArgumentException("only the head can run a " + read.getClass());
                };
    }

    <R> Call<R> on(int partition, Operation<R> operation) {
        Call<R> call = new Call<>(operation, token);
        shares.computeIfAbsent(layout.shard(partition), _ -> new ArrayList<>()).add(call);
        return call;
    }

    private <T> CompletableFuture<T> ask(int partition, Read<T> read, @Nullable Remainder<?> remainder) {
        Call<T> call = remainder == null
                ? on(partition, read)
                : remainder.once(layout.shard(partition), read, share -> on(partition, share));
        return call.result();
    }

    /** A partition never answers that there is no such set. */
    private <T> CompletableFuture<List<T>> askAll(Read<Optional<T>> read, @Nullable Remainder<?> remainder) {
        return Futures.results(IntStream.range(0, layout.partitioning().count())
                .mapToObj(partition -> ask(partition, read, remainder).thenApply(Optional::orElseThrow))
                .toList());
    }

    private CompletableFuture<List<Bytes>> sample(Read.Sample sample, @Nullable Remainder<?> remainder) {
        List<CompletableFuture<List<Bytes>>> drawn = IntStream.range(
                        0, layout.partitioning().count())
                .mapToObj(partition -> ask(partition, new Read.Sample(sample.count(), false), remainder))
                .toList();
        return Futures.results(drawn)
                .thenCombine(
                        askAll(new Read.Describe(), remainder), (names, parts) -> Merges.sample(names, parts, sample));
    }
}
