package dunlin.actors;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Hit;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Turns operations on the elements of a partitioned set into the shares of its partitions, and their results into one.
 * Nothing runs until the caller has sent the {@link #shares}. For one thread.
 */
final class Splitter {
    /** The calls of each partition that has any, in order. */
    final Map<SetKey, List<Call<?>>> shares = new LinkedHashMap<>();

    private final SetKey key;
    private final Partitioning partitioning;

    Splitter(SetKey key, Partitioning partitioning) {
        this.key = key;
        this.partitioning = partitioning;
    }

    /** A search must have its vector by now. */
    // Java cannot see that each kind of operation gives its own R.
    @SuppressWarnings("unchecked")
    <R> CompletableFuture<R> split(Operation<R> operation) {
        return (CompletableFuture<R>)
                switch (operation) {
                    case Read.Get get -> on(partitioning.indexOf(get.name()), get);
                    case Read.Links links -> on(partitioning.indexOf(links.name()), links);
                    case Write.SetAttributes set -> on(partitioning.indexOf(set.name()), set);
                    case Read.Describe describe -> onAll(describe).thenApply(parts -> Optional.of(SetInfo.of(parts)));
                    case Read.Search search ->
                        onAll(search)
                                .thenApply(parts ->
                                        Optional.of(Merges.best(parts, Hit.BEST_FIRST, hit -> hit, search.options())));
                    case Read.Range range ->
                        onAll(range).thenApply(parts -> Optional.of(Merges.first(parts, range.limit())));
                    case Read.Sample sample -> sample(sample);
                    case Write.Put put -> put(put);
                    case Write.Remove remove ->
                        write(
                                        byPartition(remove.names(), name -> name),
                                        places -> new Write.Remove(
                                                pick(remove.names(), places), remove.ifVersion(), remove.filter()))
                                .thenApply(counts ->
                                        counts.stream().mapToInt(count -> count).sum());
                    case Write.Fill fill ->
                        write(
                                        byPartition(fill.elements(), Change.Put::name),
                                        places -> new Write.Fill(pick(fill.elements(), places)))
                                .thenApply(_ -> true);
                    default -> throw new IllegalArgumentException("only the head can run a " + operation.getClass());
                };
    }

    <R> CompletableFuture<R> on(int partition, Operation<R> operation) {
        Call<R> call = new Call<>(operation);
        shares.computeIfAbsent(key.partition(partitioning.family(), partition), _ -> new ArrayList<>())
                .add(call);
        return call.result();
    }

    /** A partition never answers that there is no such set. */
    private <T> CompletableFuture<List<T>> onAll(Read<Optional<T>> read) {
        return Futures.results(IntStream.range(0, partitioning.count())
                .mapToObj(partition -> on(partition, read).thenApply(Optional::orElseThrow))
                .toList());
    }

    private CompletableFuture<List<Bytes>> sample(Read.Sample sample) {
        List<CompletableFuture<List<Bytes>>> drawn = IntStream.range(0, partitioning.count())
                .mapToObj(partition -> on(partition, new Read.Sample(sample.count(), false)))
                .toList();
        return Futures.results(drawn)
                .thenCombine(onAll(new Read.Describe()), (names, parts) -> Merges.sample(names, parts, sample));
    }

    private CompletableFuture<List<Write.Stored>> put(Write.Put put) {
        Map<Integer, List<Integer>> groups = byPartition(put.elements(), Write.NewElement::name);
        return write(groups, places -> new Write.Put(pick(put.elements(), places), put.options(), put.keepWhenEmpty()))
                .thenApply(parts -> {
                    Write.Stored[] stored = new Write.Stored[put.elements().size()];
                    Iterator<List<Write.Stored>> results = parts.iterator();
                    for (List<Integer> places : groups.values()) {
                        Iterator<Write.Stored> part = results.next().iterator();
                        places.forEach(place -> stored[place] = part.next());
                    }
                    return List.of(stored);
                });
    }

    /** The places of the items that belong to each partition. With no items, the first partition is to answer. */
    private <T> Map<Integer, List<Integer>> byPartition(List<T> items, Function<T, Bytes> name) {
        Map<Integer, List<Integer>> groups = new LinkedHashMap<>();
        for (int place = 0; place < items.size(); place++) {
            groups.computeIfAbsent(partitioning.indexOf(name.apply(items.get(place))), _ -> new ArrayList<>())
                    .add(place);
        }
        return items.isEmpty() ? Map.of(0, List.of()) : groups;
    }

    private <R> CompletableFuture<List<R>> write(
            Map<Integer, List<Integer>> groups, Function<List<Integer>, Write<R>> share) {
        List<CompletableFuture<R>> results = new ArrayList<>();
        groups.forEach((partition, places) ->
                results.add(on(partition, share.apply(places)).exceptionally(failure -> {
                    throw Refusals.unwrap(failure) instanceof Refusal refusal
                                    && refusal.position().isPresent()
                            ? refusal.at(places.get(refusal.position().getAsInt()))
                            : new CompletionException(Refusals.unwrap(failure));
                })));
        return Futures.results(results).exceptionally(_ -> {
            throw failureOf(results);
        });
    }

    /** A write that has failed only in some partitions must not say that nothing has changed. */
    private static RuntimeException failureOf(List<? extends CompletableFuture<?>> results) {
        List<Throwable> failures = results.stream()
                .filter(CompletableFuture::isCompletedExceptionally)
                .map(CompletableFuture::exceptionNow)
                .toList();
        Optional<Misrouted> misrouted = failures.stream()
                .flatMap(failure -> Misrouted.behind(failure).stream())
                .findFirst();
        if (misrouted.isPresent()) {
            return misrouted.get();
        }
        List<Refusal> refusals = failures.stream().map(Refusals::of).toList();
        if (failures.size() == results.size()) {
            return refusals.stream()
                    .filter(refusal -> refusal.kind() == Refusal.Kind.OUTCOME_UNKNOWN)
                    .findFirst()
                    .orElse(refusals.getFirst());
        }
        return new Refusal(
                Refusal.Kind.OUTCOME_UNKNOWN,
                null,
                "%d of the %d partitions have stored their share of the write; another said: %s"
                        .formatted(
                                results.size() - failures.size(),
                                results.size(),
                                refusals.getFirst().reason()));
    }

    private static <T> List<T> pick(List<T> items, List<Integer> places) {
        return places.stream().map(items::get).toList();
    }
}
