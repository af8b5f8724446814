package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.ShardKey;
import dunlin.service.Futures;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A write of several elements, as the shares that partitions commit each on its own. */
record SplitWrite<R>(Write<R> write, Remainder<R> remainder) {
    /** The places of its elements in the write, and the call that carries them. */
    private record Share<R>(ShardKey shard, List<Integer> places, Call<R> call) {
        boolean isStored() {
            return call.result().state() == Future.State.SUCCESS;
        }

        boolean isMisrouted() {
            return call.misrouting().isPresent();
        }

        /** It blames an element by its place in the whole write. */
        Refusal refusal() {
            Refusal refusal = Refusals.of(call.result().exceptionNow());
            OptionalInt position = refusal.position();
            return position.isPresent() ? refusal.at(places.get(position.getAsInt())) : refusal;
        }
    }

    /** Adds its shares to a splitter. It fails as {@link dunlin.service.Misrouted} if the remainder is to be sent again. */
    CompletableFuture<R> addTo(Splitter splitter) {
        List<Bytes> names = namesOf(write);
        Map<ShardKey, List<Integer>> groups = new LinkedHashMap<>();
        for (int place = 0; place < names.size(); place++) {
            groups.computeIfAbsent(splitter.set.shardOf(names.get(place)), _ -> new ArrayList<>())
                    .add(place);
        }
        if (write instanceof Write.Replace) {
            // Any partition may have elements to remove. One that did it again would remove those that it has just
            // stored.
            splitter.set.shards().stream()
                    .filter(shard -> !remainder.hasCommitted(shard))
                    .forEach(shard -> groups.putIfAbsent(shard, List.of()));
        } else if (names.isEmpty()) {
            groups.put(splitter.set.shards().getFirst(), List.of());
        }
        List<Share<R>> shares = new ArrayList<>();
        groups.forEach((shard, places) -> shares.add(new Share<>(shard, places, splitter.on(shard, select(places)))));
        return Futures.all(shares.stream().map(share -> share.call.result()).toList())
                .handle((_, _) -> settle(shares));
    }

    /** A write that one partition has refused has failed, so the shares that were misrouted are then given up. */
    private R settle(List<Share<R>> shares) {
        List<Share<R>> stored = shares.stream().filter(Share::isStored).toList();
        List<Share<R>> misrouted = shares.stream().filter(Share::isMisrouted).toList();
        if (misrouted.isEmpty() || stored.size() + misrouted.size() < shares.size()) {
            return outcome(shares, shares.size());
        }
        if (!stored.isEmpty()) {
            List<Integer> places = misrouted.stream()
                    .flatMap(share -> share.places.stream())
                    .sorted()
                    .toList();
            remainder.narrow(
                    sparing(stored, select(places)),
                    stored.stream().map(Share::shard).toList(),
                    rest -> {
                        List<Share<R>> all = new ArrayList<>(stored);
                        all.add(new Share<>(misrouted.getFirst().shard, places, rest));
                        return outcome(all, shares.size());
                    });
        }
        throw misrouted.getFirst().call.misrouting().orElseThrow();
    }

    /** The rest of a batch may go to the partitions of a rebuilt set, where it must not remove what it has stored already. */
    @SuppressWarnings("unchecked") // A replace stays a replace.
    private Write<R> sparing(List<Share<R>> stored, Write<R> rest) {
        List<Bytes> names = pick(
                namesOf(write),
                stored.stream().flatMap(share -> share.places.stream()).toList());
        return rest instanceof Write.Replace(Filter filter, Write.Put put) && !names.isEmpty()
                ? (Write<R>) new Write.Replace(filter.and(Filter.exceptIds(names)), put)
                : rest;
    }

    /** A write that has failed only in some partitions must not say that nothing has changed. */
    private R outcome(List<Share<R>> shares, int partitions) {
        long stored = shares.stream().filter(Share::isStored).count();
        if (stored == shares.size()) {
            return merge(shares);
        }
        Stream<Share<R>> refused = shares.stream().filter(share -> !share.isStored() && !share.isMisrouted());
        List<Refusal> refusals = refused.map(Share::refusal).toList();
        if (stored == 0) {
            Predicate<Refusal> unknown = refusal -> refusal.kind() == Refusal.Kind.OUTCOME_UNKNOWN;
            throw refusals.stream().filter(unknown).findFirst().orElse(refusals.getFirst());
        }
        throw Refusals.outcomeUnknown("%d of the %d partitions have stored their share of the write; another said: %s"
                .formatted(stored, partitions, refusals.getFirst().reason()));
    }

    private static List<Bytes> namesOf(Write<?> write) {
        return switch (write) {
            case Write.Put put ->
                put.elements().stream().map(Write.NewElement::name).toList();
            case Write.Fill fill ->
                fill.elements().stream().map(Change.Put::name).toList();
            case Write.Replay replay ->
                replay.changes().stream().map(Change::name).toList();
            case Write.Remove remove -> remove.names();
            case Write.Replace replace -> namesOf(replace.put());
            case Write.Merge merge -> merge.names();
            case Write.SetAttributes set -> List.of(set.name());
            default -> throw new IllegalArgumentException("only the head can run a " + write.getClass());
        };
    }

    /** The same write, with only the elements at some places. */
    @SuppressWarnings("unchecked") // Java cannot see that each kind of write gives its own R.
    private Write<R> select(List<Integer> places) {
        Write<?> share = switch (write) {
            case Write.Put put -> select(put, places);
            case Write.Replace old -> new Write.Replace(old.filter(), select(old.put(), places));
            case Write.Merge merge -> merge.withNames(pick(merge.names(), places));
            case Write.Fill fill -> new Write.Fill(pick(fill.elements(), places));
            case Write.Replay replay -> new Write.Replay(pick(replay.changes(), places));
            case Write.Remove old -> new Write.Remove(pick(old.names(), places), old.ifVersion(), old.filter());
            default -> write;
        };
        return (Write<R>) share;
    }

    private static Write.Put select(Write.Put put, List<Integer> places) {
        return new Write.Put(pick(put.elements(), places), put.options(), put.keepWhenEmpty());
    }

    @SuppressWarnings("unchecked") // As above.
    private R merge(List<Share<R>> shares) {
        Stream<R> results = shares.stream().map(share -> share.call.result().join());
        Object merged = switch (write) {
            case Write.Put _, Write.Merge _ -> inPlace(shares, result -> (List<?>) result);
            case Write.Replace _ ->
                new Write.Replaced(
                        results.mapToInt(result -> ((Write.Replaced) result).removed())
                                .sum(),
                        inPlace(shares, result -> ((Write.Replaced) result).stored()));
            case Write.Remove _ -> results.mapToInt(Integer.class::cast).sum();
            default -> results.findFirst().orElseThrow();
        };
        return (R) merged;
    }

    /** Puts what the shares say of each of their elements in the order of the whole write. */
    private <T> List<T> inPlace(List<Share<R>> shares, Function<R, List<? extends T>> ofElements) {
        List<T> results = new ArrayList<>(Collections.nCopies(
                shares.stream().mapToInt(share -> share.places.size()).sum(), null));
        for (Share<R> share : shares) {
            Iterator<? extends T> own =
                    ofElements.apply(share.call.result().join()).iterator();
            share.places.forEach(place -> results.set(place, own.next()));
        }
        return results;
    }

    private static <T> List<T> pick(List<T> items, List<Integer> places) {
        return places.stream().map(items::get).toList();
    }
}
