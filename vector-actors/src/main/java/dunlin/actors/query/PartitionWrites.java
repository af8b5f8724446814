package dunlin.actors.query;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetRules;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Language;
import dunlin.diskann.Revision;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetSettings;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What writing to a partitioned set takes beyond splitting: checks that span its partitions. Any thread may call. */
public record PartitionWrites(SetReads reads, Shards shards) {
    /** Whether an operation needs an answer from the partitions before it can be sent to them. */
    static boolean mustPrepare(Descriptor set, Operation<?> operation, @Nullable Filter within) {
        return set.hasSeveralShards()
                && (SetReads.mustPrepare(operation)
                        || putOf(operation)
                                .filter(put -> !toLookUp(put, within).isEmpty())
                                .isPresent());
    }

    /** Gets those answers, and gives the operation to send. */
    CompletableFuture<Operation<?>> prepare(Descriptor set, Remainder<?> remainder) {
        return switch (remainder.operation()) {
            case Operation<?> ready when !mustPrepare(set, ready, remainder.within()) -> completedFuture(ready);
            case Read<?> read ->
                reads.confinedTo(remainder.within())
                        .prepare(set, read, false, remainder)
                        .thenApply(ready -> ready);
            case Write<?> write ->
                checkAgainstStored(set, write, remainder.within()).thenApply(_ -> write);
        };
    }

    /**
     * Adds the shares of a transaction to a splitter, and gives the result of each operation.
     *
     * @param first stands for the first operation, once that is prepared. It is done
     */
    List<CompletableFuture<?>> split(
            Splitter splitter, List<Remainder<?>> operations, CompletableFuture<Operation<?>> first) {
        List<CompletableFuture<?>> results = new ArrayList<>();
        if (splitter.set.leavesToHead(operations.getFirst().operation())) {
            operations.forEach(next -> results.add(
                    splitter.on(splitter.set.head(), next.operation()).result()));
            return results;
        }
        Object prepared = Call.valueOf(first);
        results.add(prepared instanceof Operation<?> ready ? start(splitter, ready, operations.getFirst()) : first);
        for (Remainder<?> next : operations.subList(1, operations.size())) {
            // What follows an operation that must be sent again may not overtake it.
            results.add(prepared instanceof Misrouted ? first : start(splitter, next.operation(), next));
        }
        CompletableFuture<?> tidied = dropIfEmptied(splitter);
        results.replaceAll(result -> tidied.thenCompose(_ -> result));
        return results;
    }

    /** Deletes a set that goes with its last element, if it has none. It never fails. */
    public CompletableFuture<Boolean> dropIfEmpty(Descriptor set) {
        // A partition that has yet to hear of a renewal takes the set for gone. Reaping has the head tell it.
        return dropIfEmpty(set, -1)
                .exceptionallyCompose(failure -> Misrouted.behind(failure).isPresent()
                        ? shards.write(set.head(), new Write.Reap()).thenCompose(_ -> dropIfEmpty(set, -1))
                        : failedFuture(failure))
                .exceptionally(_ -> false);
    }

    /** A commit to a partition calls the drop off. It may only have removed what had expired, so the set is asked again. */
    private CompletableFuture<Boolean> dropIfEmpty(Descriptor set, long triedAt) {
        return reads.attempt(set, new Read.Describe(), false).thenCompose(found -> {
            long sequence = found.orElseThrow().sequence();
            if (found.orElseThrow().size() > 0 || sequence == triedAt) {
                return completedFuture(false);
            }
            return shards.write(set.head(), new Write.DropEmpty(set.epoch(), sequence))
                    .exceptionally(_ -> false)
                    .thenCompose(dropped -> dropped ? completedFuture(true) : dropIfEmpty(set, sequence));
        });
    }

    /** Only a partition that is left empty is reason to ask the others. */
    private CompletableFuture<?> dropIfEmptied(Splitter splitter) {
        if (requireNonNull(splitter.set.settings()).keptWhenEmpty()) {
            return completedFuture(false);
        }
        List<CompletableFuture<Boolean>> emptied = new ArrayList<>();
        splitter.shares.forEach((shard, calls) -> {
            if (calls.stream()
                    .anyMatch(call ->
                            call.operation() instanceof Write.Remove || call.operation() instanceof Write.Replace)) {
                var described = splitter.on(shard, new Read.Describe()).result();
                emptied.add(described.handle((found, failure) ->
                        failure != null || found.orElseThrow().size() == 0));
            }
        });
        return Futures.results(emptied)
                .thenCompose(answers -> answers.contains(true) ? dropIfEmpty(splitter.set) : completedFuture(false));
    }

    /** A batch is checked as a whole, since each partition would refuse only its own share. */
    private static CompletableFuture<?> start(Splitter splitter, Operation<?> operation, Remainder<?> remainder) {
        try {
            Optional<Write.Put> batch = putOf(operation);
            if (batch.isPresent()
                    && splitter.set.hasSeveralShards()
                    && !mustPrepare(splitter.set, operation, splitter.within)) {
                var _ = SetRules.check(requireNonNull(splitter.set.settings()), batch.get(), _ -> 0);
            }
            return operation instanceof Read<?> read ? splitter.read(read, remainder) : splitter.write(remainder);
        } catch (Refusal refusal) {
            // It stands only if the settings are not those of a set that is gone.
            return splitter.read(new Read.Describe(), null).thenCompose(_ -> failedFuture(refusal));
        } catch (RuntimeException | OutOfMemoryError e) {
            return failedFuture(Refusals.of(e));
        }
    }

    /** So that a version or an element that is not the client's stops all of a batch, unless another write comes between. */
    private CompletableFuture<?> checkAgainstStored(Descriptor set, Write<?> write, @Nullable Filter within) {
        Write.Put put = putOf(write).orElseThrow();
        SetSettings settings = requireNonNull(set.settings());
        Language language = settings.index().language();
        Map<Bytes, Revision> kept = new ConcurrentHashMap<>();
        Set<Bytes> hidden = ConcurrentHashMap.newKeySet();
        Consumer<Element> note = found -> {
            Revision revision = requireNonNull(found.revision());
            if (within != null && !within.matches(found.name(), revision.attributes(), language)) {
                hidden.add(found.name());
            } else if (!(write instanceof Write.Replace replace
                    && replace.filter().matches(found.name(), revision.attributes(), language))) {
                kept.put(found.name(), revision);
            }
        };
        Function<Splitter, CompletableFuture<Void>> lookUpAll = splitter -> Futures.all(toLookUp(put, within).stream()
                .map(name -> splitter.read(new Read.Get(name, Detail.REVISION), null))
                .map(lookup -> lookup.thenAccept(found -> found.ifPresent(note)))
                .toList());
        Revision none = new Revision(0, 0, 0, Bytes.EMPTY);
        return reads.lookUp(set, false, lookUpAll).thenRunAsync(() -> {
            var _ = SetRules.check(
                    settings, put, name -> kept.getOrDefault(name, none).version());
            SetRules.checkWithin(
                    settings, put, within, name -> kept.getOrDefault(name, none).attributes(), hidden::contains);
        });
    }

    /** The elements that an operation stores, if it has to be checked as a whole. A put of one is its partition's affair. */
    private static Optional<Write.Put> putOf(Operation<?> operation) {
        return switch (operation) {
            case Write.Put put when put.elements().size() > 1 -> Optional.of(put);
            case Write.Replace replace when !replace.put().elements().isEmpty() -> Optional.of(replace.put());
            default -> Optional.empty();
        };
    }

    private static List<Bytes> toLookUp(Write.Put put, @Nullable Filter within) {
        return put.elements().stream()
                .filter(element -> within != null || element.ifVersion().isPresent())
                .map(Write.NewElement::name)
                .distinct()
                .toList();
    }
}
