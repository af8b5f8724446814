package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.Layout;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.service.Futures;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * A write of several elements, as the shares that partitions commit each on its own.
 *
 * @param name of the element at a place in the write
 * @param select gives the same write with only the elements at some places
 * @param merge makes one result of those of shares that have all succeeded
 */
record SplitWrite<R>(
        int size,
        IntFunction<Bytes> name,
        Function<List<Integer>, Write<R>> select,
        Function<List<Share<R>>, R> merge) {
    /** The places of its elements in the write, and the call that carries them. */
    record Share<R>(List<Integer> places, Call<R> call) {
        boolean isStored() {
            return call.result().state() == Future.State.SUCCESS;
        }

        boolean isMisrouted() {
            return call.misrouting().isPresent();
        }

        /** It blames an element by its place in the whole write. */
        Optional<Refusal> refusal() {
            if (isStored() || isMisrouted()) {
                return Optional.empty();
            }
            Refusal refusal = Refusals.of(call.result().exceptionNow());
            return Optional.of(
                    refusal.position().isPresent()
                            ? refusal.at(places.get(refusal.position().getAsInt()))
                            : refusal);
        }

        R result() {
            return call.result().join();
        }
    }

    // Java cannot see that each kind of write gives its own R.
    @SuppressWarnings("unchecked")
    static <R> SplitWrite<R> of(Write<R> write) {
        return (SplitWrite<R>)
                switch (write) {
                    case Write.Put(List<Write.NewElement> elements, var options, boolean keepWhenEmpty) ->
                        new SplitWrite<List<Write.Stored>>(
                                elements.size(),
                                place -> elements.get(place).name(),
                                places -> new Write.Put(pick(elements, places), options, keepWhenEmpty),
                                shares -> inPlace(shares, elements.size()));
                    case Write.Remove(List<Bytes> names, var ifVersion, var filter) ->
                        new SplitWrite<Integer>(
                                names.size(),
                                names::get,
                                places -> new Write.Remove(pick(names, places), ifVersion, filter),
                                shares ->
                                        shares.stream().mapToInt(Share::result).sum());
                    case Write.Fill(List<Change.Put> elements) ->
                        new SplitWrite<Boolean>(
                                elements.size(),
                                place -> elements.get(place).name(),
                                places -> new Write.Fill(pick(elements, places)),
                                _ -> true);
                    default -> throw new IllegalArgumentException("only the head can run a " + write.getClass());
                };
    }

    /**
     * Fails as {@link dunlin.service.Misrouted} if the remainder is to be sent again.
     *
     * @param toPartition queues a share for the partition with that index
     */
    CompletableFuture<R> send(
            Layout layout, BiFunction<Integer, Write<R>, Call<R>> toPartition, Remainder<R> remainder) {
        List<Share<R>> shares = new ArrayList<>();
        byPartition(layout)
                .forEach((partition, places) ->
                        shares.add(new Share<>(places, toPartition.apply(partition, select.apply(places)))));
        return Futures.all(shares.stream().map(share -> share.call().result()).toList())
                .handle((_, failure) -> failure == null ? merge.apply(shares) : settle(shares, remainder));
    }

    /** With no elements, the first partition is to answer. */
    private Map<Integer, List<Integer>> byPartition(Layout layout) {
        Map<Integer, List<Integer>> groups = new LinkedHashMap<>();
        for (int place = 0; place < size; place++) {
            groups.computeIfAbsent(layout.indexOf(name.apply(place)), _ -> new ArrayList<>())
                    .add(place);
        }
        return size == 0 ? Map.of(0, List.of()) : groups;
    }

    /** A write that one partition has refused has failed, so the shares that were misrouted are then given up. */
    private R settle(List<Share<R>> shares, Remainder<R> remainder) {
        List<Share<R>> stored = shares.stream().filter(Share::isStored).toList();
        List<Share<R>> misrouted = shares.stream().filter(Share::isMisrouted).toList();
        if (stored.size() + misrouted.size() < shares.size()) {
            return outcome(shares, shares.size());
        }
        if (!stored.isEmpty()) {
            List<Integer> places = misrouted.stream()
                    .flatMap(share -> share.places().stream())
                    .sorted()
                    .toList();
            remainder.narrow(select.apply(places), rest -> {
                Share<R> last = new Share<>(places, rest);
                return outcome(Stream.concat(stored.stream(), Stream.of(last)).toList(), shares.size());
            });
        }
        throw misrouted.getFirst().call().misrouting().orElseThrow();
    }

    /** A write that has failed only in some partitions must not say that nothing has changed. */
    private R outcome(List<Share<R>> shares, int partitions) {
        List<Refusal> refusals =
                shares.stream().flatMap(share -> share.refusal().stream()).toList();
        if (refusals.isEmpty()) {
            return merge.apply(shares);
        }
        long stored = shares.stream().filter(Share::isStored).count();
        if (stored == 0) {
            throw refusals.stream()
                    .filter(refusal -> refusal.kind() == Refusal.Kind.OUTCOME_UNKNOWN)
                    .findFirst()
                    .orElse(refusals.getFirst());
        }
        throw new Refusal(
                Refusal.Kind.OUTCOME_UNKNOWN,
                null,
                "%d of the %d partitions have stored their share of the write; another said: %s"
                        .formatted(stored, partitions, refusals.getFirst().reason()));
    }

    private static List<Write.Stored> inPlace(List<Share<List<Write.Stored>>> shares, int size) {
        Write.Stored[] stored = new Write.Stored[size];
        for (Share<List<Write.Stored>> share : shares) {
            Iterator<Write.Stored> results = share.result().iterator();
            share.places().forEach(place -> stored[place] = results.next());
        }
        return List.of(stored);
    }

    private static <T> List<T> pick(List<T> items, List<Integer> places) {
        return places.stream().map(items::get).toList();
    }
}
