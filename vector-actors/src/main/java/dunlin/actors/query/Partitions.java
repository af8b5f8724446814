package dunlin.actors.query;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.RecallToken;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Layout;
import dunlin.actors.catalog.SetRules;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.SearchOptions;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs operations on the elements of partitioned sets. Any may fail as {@link Misrouted}. Any thread may call. */
public record Partitions(Shards shards) {
    <R> CompletableFuture<R> read(SetKey key, SetSettings settings, Read<R> read, boolean anyCopy) {
        return withVector(key, settings, read, anyCopy, null)
                .thenCompose(ready -> lookUp(key, settings, anyCopy, splitter -> splitter.read(ready, null)));
    }

    /** Whether an operation needs an answer from the partitions before it can be sent to them. */
    static boolean mustPrepare(Operation<?> operation) {
        return operation instanceof Read.Search(Read.ByElement _, SearchOptions _)
                || (operation instanceof Write.Put put
                        && put.elements().size() > 1
                        && put.elements().stream()
                                .anyMatch(element -> element.ifVersion().isPresent()));
    }

    /**
     * Gives each partition its share of the operations, as one transaction. Only the first may have to be prepared. If it
     * need not, all are queued on return.
     */
    List<CompletableFuture<?>> transact(
            SetKey key, SetSettings settings, List<Remainder<?>> operations, RecallToken token) {
        CompletableFuture<Function<Splitter, CompletableFuture<?>>> first =
                prepare(key, settings, operations.getFirst());
        CompletableFuture<List<CompletableFuture<?>>> started = first.handle((ready, failure) -> {
            Splitter splitter = new Splitter(new Layout(key, settings.partitioning()), token);
            List<CompletableFuture<?>> results = new ArrayList<>();
            results.add(failure == null ? ready.apply(splitter) : first);
            for (Remainder<?> next : operations.subList(1, operations.size())) {
                // What follows an operation that must be sent again may not overtake it.
                results.add(Misrouted.behind(failure).isPresent() ? first : start(splitter, settings, next));
            }
            CompletableFuture<?> tidied = dropIfEmptied(key, settings, splitter);
            splitter.shares.forEach(shards::write);
            return results.stream()
                    .<CompletableFuture<?>>map(result -> tidied.thenCompose(_ -> result))
                    .toList();
        });
        return IntStream.range(0, operations.size())
                .<CompletableFuture<?>>mapToObj(i -> started.thenCompose(results -> results.get(i)))
                .toList();
    }

    /** Deletes a set that goes with its last element, if it has none. It never fails. */
    public CompletableFuture<Boolean> dropIfEmpty(SetKey key, SetSettings settings) {
        // A partition that has yet to hear of a renewal takes the set for gone. Reaping has the head tell it.
        return dropIfEmpty(key, settings, -1)
                .exceptionallyCompose(failure -> Misrouted.behind(failure).isPresent()
                        ? shards.write(key, new Write.Reap()).thenCompose(_ -> dropIfEmpty(key, settings, -1))
                        : CompletableFuture.failedFuture(failure))
                .exceptionally(_ -> false);
    }

    /** A commit to a partition calls the drop off. It may only have removed what had expired, so the set is asked again. */
    private CompletableFuture<Boolean> dropIfEmpty(SetKey key, SetSettings settings, long triedAt) {
        return read(key, settings, new Read.Describe(), false)
                .thenApply(Optional::orElseThrow)
                .thenCompose(set -> set.size() > 0 || set.sequence() == triedAt
                        ? CompletableFuture.completedFuture(false)
                        : shards.write(
                                        key,
                                        new Write.DropEmpty(
                                                settings.partitioning().family(), set.sequence()))
                                .exceptionally(_ -> false)
                                .thenCompose(dropped -> dropped
                                        ? CompletableFuture.completedFuture(true)
                                        : dropIfEmpty(key, settings, set.sequence())));
    }

    /** Only a partition that is left empty is reason to ask the others. */
    private CompletableFuture<?> dropIfEmptied(SetKey key, SetSettings settings, Splitter splitter) {
        if (settings.keptWhenEmpty()) {
            return CompletableFuture.allOf();
        }
        List<CompletableFuture<Boolean>> emptied = List.copyOf(splitter.shares.entrySet()).stream()
                .filter(share -> share.getValue().stream().anyMatch(call -> call.operation() instanceof Write.Remove))
                .map(share -> splitter.on(Layout.indexOf(share.getKey()).orElseThrow(), new Read.Describe())
                        .result()
                        .handle((found, failure) ->
                                failure != null || found.orElseThrow().size() == 0))
                .toList();
        return Futures.results(emptied)
                .thenCompose(answers ->
                        answers.contains(true) ? dropIfEmpty(key, settings) : CompletableFuture.completedFuture(false));
    }

    /** A batch is checked as a whole, since each partition would refuse only its own share. */
    private static <R> CompletableFuture<?> start(Splitter splitter, SetSettings settings, Remainder<R> remainder) {
        try {
            if (remainder.operation() instanceof Write.Put put && put.elements().size() > 1 && !mustPrepare(put)) {
                var _ = SetRules.check(settings, put, _ -> 0);
            }
            return switch (remainder.operation()) {
                case Write<R> write -> splitter.write(write, remainder);
                case Read<R> read -> splitter.read(read, remainder);
            };
        } catch (Refusal refusal) {
            // It stands only if the settings are not those of a set that is gone.
            return splitter.on(0, new Read.Describe()).result().thenRun(() -> {
                throw refusal;
            });
        }
    }

    /** Gives what starts the operation, once the partitions have answered what it needs to know. */
    private CompletableFuture<Function<Splitter, CompletableFuture<?>>> prepare(
            SetKey key, SetSettings settings, Remainder<?> remainder) {
        Function<Splitter, CompletableFuture<?>> asItIs = splitter -> start(splitter, settings, remainder);
        return switch (remainder.operation()) {
            case Read<?> read ->
                withVector(key, settings, read, false, remainder)
                        .thenApply(ready -> splitter -> splitter.read(ready, remainder));
            case Write.Put put
            when mustPrepare(put) -> checkVersions(key, settings, put).thenApply(_ -> asItIs);
            case Write<?> _ -> CompletableFuture.completedFuture(asItIs);
        };
    }

    /** Turns a search by element into one by that element's vector. Any other read stays as it is. */
    // A search stays a search.
    @SuppressWarnings("unchecked")
    private <R> CompletableFuture<Read<R>> withVector(
            SetKey key, SetSettings settings, Read<R> read, boolean anyCopy, @Nullable Remainder<?> remainder) {
        if (!(read instanceof Read.Search(Read.ByElement(Bytes name), SearchOptions options))) {
            return CompletableFuture.completedFuture(read);
        }
        Read.Get get = new Read.Get(name, new Detail(false, true));
        return lookUp(key, settings, anyCopy, splitter -> splitter.read(get, remainder))
                .thenApply(found -> found.map(Element::vector).orElseThrow(Refusals::noSuchElement))
                .thenApply(vector -> (Read<R>) new Read.Search(new Read.ByStored(vector), options));
    }

    /** So that a condition which does not hold stops all of a batch, unless another write comes between. */
    private CompletableFuture<?> checkVersions(SetKey key, SetSettings settings, Write.Put put) {
        return lookUp(
                        key,
                        settings,
                        false,
                        splitter -> Futures.results(put.elements().stream()
                                .filter(element -> element.ifVersion().isPresent())
                                .map(Write.NewElement::name)
                                .distinct()
                                .map(name -> splitter.read(new Read.Get(name, Detail.REVISION), null))
                                .toList()))
                .thenApply(found -> found.stream()
                        .flatMap(Optional::stream)
                        .collect(Collectors.toMap(
                                Element::name,
                                element -> requireNonNull(element.revision()).version())))
                .thenApplyAsync(versions -> SetRules.check(settings, put, name -> versions.getOrDefault(name, 0L)));
    }

    private <R> CompletableFuture<R> lookUp(
            SetKey key, SetSettings settings, boolean anyCopy, Function<Splitter, CompletableFuture<R>> reads) {
        Splitter splitter = new Splitter(new Layout(key, settings.partitioning()), null);
        CompletableFuture<R> result = reads.apply(splitter);
        List<Shards.Lookup> lookups = new ArrayList<>();
        splitter.shares.forEach(
                (partition, calls) -> calls.forEach(call -> lookups.add(new Shards.Lookup(partition, call))));
        shards.readAll(lookups, anyCopy);
        return result;
    }
}
