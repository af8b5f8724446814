package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.persistence.ShardKey;
import dunlin.service.Futures;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A write of several elements, as the shares that partitions commit each on its own. */
record SplitWrite<R>(Write<R> write, Remainder<R> remainder) {
    /** The places of its elements in the write, and the call that carries them. */
    private record Share<R>(List<Integer> places, Call<R> call) {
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
        List<Bytes> names = names();
        Map<ShardKey, List<Integer>> groups = new LinkedHashMap<>();
        for (int place = 0; place < names.size(); place++) {
            groups.computeIfAbsent(splitter.set.shardOf(names.get(place)), _ -> new ArrayList<>())
                    .add(place);
        }
        if (names.isEmpty()) {
            groups.put(splitter.set.shards().getFirst(), List.of());
        }
        List<Share<R>> shares = new ArrayList<>();
        groups.forEach((shard, places) -> shares.add(new Share<>(places, splitter.on(shard, select(places)))));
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
            remainder.narrow(select(places), rest -> {
                List<Share<R>> all = new ArrayList<>(stored);
                all.add(new Share<>(places, rest));
                return outcome(all, shares.size());
            });
        }
        throw misrouted.getFirst().call.misrouting().orElseThrow();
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

    private List<Bytes> names() {
        return switch (write) {
            case Write.Put put ->
                put.elements().stream().map(Write.NewElement::name).toList();
            case Write.Fill fill ->
                fill.elements().stream().map(Change.Put::name).toList();
            case Write.Remove remove -> remove.names();
            case Write.SetAttributes set -> List.of(set.name());
            default -> throw new IllegalArgumentException("only the head can run a " + write.getClass());
        };
    }

    /** The same write, with only the elements at some places. */
    @SuppressWarnings("unchecked") // Java cannot see that each kind of write gives its own R.
    private Write<R> select(List<Integer> places) {
        Write<?> share = switch (write) {
            case Write.Put put -> new Write.Put(pick(put.elements(), places), put.options(), put.keepWhenEmpty());
            case Write.Fill fill -> new Write.Fill(pick(fill.elements(), places));
            case Write.Remove old -> new Write.Remove(pick(old.names(), places), old.ifVersion(), old.filter());
            default -> write;
        };
        return (Write<R>) share;
    }

    @SuppressWarnings("unchecked") // As above.
    private R merge(List<Share<R>> shares) {
        Stream<R> results = shares.stream().map(share -> share.call.result().join());
        Object merged = switch (write) {
            case Write.Put put -> inPlace(shares, new Object[put.elements().size()]);
            case Write.Remove _ -> results.mapToInt(Integer.class::cast).sum();
            default -> results.findFirst().orElseThrow();
        };
        return (R) merged;
    }

    private List<Object> inPlace(List<Share<R>> shares, Object[] results) {
        for (Share<R> share : shares) {
            Iterator<?> own = ((List<?>) share.call.result().join()).iterator();
            share.places.forEach(place -> results[place] = own.next());
        }
        return List.of(results);
    }

    private static <T> List<T> pick(List<T> items, List<Integer> places) {
        return places.stream().map(items::get).toList();
    }
}
