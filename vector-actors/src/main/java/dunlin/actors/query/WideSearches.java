package dunlin.actors.query;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.diskann.IndexSettings;
import dunlin.load.RequestScope;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.ShardKey.Partition;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Refusal.Kind;
import dunlin.service.SetInfo;
import dunlin.service.WideSearch;
import dunlin.service.WideSearch.Answer;
import dunlin.service.WideSearch.Found;
import dunlin.service.WideSearch.Missing;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Answers a {@link WideSearch}. Any thread may call.
 *
 * @param stored asks the database for the descriptor of a set
 */
public record WideSearches(SetReads reads, Function<ShardKey, CompletableFuture<Descriptor>> stored) {
    /** What may pass, or be due to one copy alone. */
    private static final Set<Kind> ABSENCES =
            Set.of(Kind.UNAVAILABLE, Kind.DAMAGED, Kind.OUT_OF_MEMORY, Kind.DISK_FULL);

    /** The heap that a read of one shard takes while it waits: its call, its futures and its place in line. */
    private static final long LOOKUP_BYTES = 512;

    /** One shard of the set at a position, and what it was asked. */
    private record Leaf(int set, ShardKey key, Call<Optional<SetInfo>> info, List<Call<Optional<List<Hit>>>> searches) {
        Stream<Call<?>> calls() {
            return Stream.concat(Stream.of(info), searches.stream());
        }

        Optional<Refusal> absence() {
            return calls().map(Call::result)
                    .filter(CompletableFuture::isCompletedExceptionally)
                    .map(result -> result.exceptionNow() instanceof TimeoutException
                            ? Refusals.unavailable("no node has answered in the time allowed; try again")
                            : Refusals.of(result.exceptionNow()))
                    .filter(refusal -> ABSENCES.contains(refusal.kind()))
                    .findFirst();
        }

        Missing missing() {
            return new Missing(set, key instanceof Partition part ? OptionalInt.of(part.index()) : OptionalInt.empty());
        }

        SetSettings settings() {
            return info.result().join().orElseThrow(this::noSuchSet).settings();
        }

        List<Found> found(int position) {
            var result = searches.get(position).result();
            if (result.isCompletedExceptionally()) {
                throw Refusals.of(result.exceptionNow()).at(position);
            }
            List<Hit> hits = result.join().orElseThrow(this::noSuchSet);
            return hits.stream().map(hit -> new Found(set, hit)).toList();
        }

        private Refusal noSuchSet() {
            return new Refusal(Kind.NOT_FOUND, "sets", "there is no such set").at(set);
        }
    }

    public WideSearches within(RequestScope scope) {
        return new WideSearches(reads.within(scope), stored);
    }

    public CompletableFuture<Answer> run(WideSearch wide) {
        List<CompletableFuture<Read.Search>> searches = new ArrayList<>();
        wide.searches().forEach(search -> searches.add(withVector(wide, search, searches.size())));
        return Futures.results(searches)
                .thenApply(ready -> new WideSearch(wide.sets(), ready, wide.anyCopy(), wide.patience()))
                .thenCompose(ready -> attempt(ready, resolve(wide), reads.firstTry()));
    }

    private List<Descriptor> resolve(WideSearch wide) {
        return wide.sets().stream()
                .map(SetCatalog::headOf)
                .map(reads.catalog()::resolve)
                .toList();
    }

    private CompletableFuture<Read.Search> withVector(WideSearch wide, Read.Search search, int position) {
        if (!(search.target() instanceof Read.ByElement(Bytes name))) {
            return completedFuture(search);
        }
        Read.Get get = new Read.Get(name, new Detail(false, true));
        CompletableFuture<Optional<Element>> first = completedFuture(Optional.empty());
        for (Descriptor set : resolve(wide)) {
            first = first.thenCompose(
                    found -> found.isPresent() ? completedFuture(found) : reads.read(set.head(), get, wide.anyCopy()));
        }
        Supplier<Refusal> missing = () -> Refusals.noSuchElement().at(position);
        return first.thenApply(found -> found.map(Element::vector).orElseThrow(missing))
                .thenApply(vector -> new Read.Search(new Read.ByStored(vector), search.options()));
    }

    private CompletableFuture<Answer> attempt(WideSearch wide, List<Descriptor> sets, Retry retry) {
        RequestScope scope = reads.scope();
        if (scope != null) {
            long shards = sets.stream().mapToLong(set -> set.shards().size()).sum();
            scope.memory().add(LOOKUP_BYTES * shards * (1 + wide.searches().size()));
        }
        List<Leaf> leaves = new ArrayList<>();
        for (int set = 0; set < sets.size(); set++) {
            for (ShardKey shard : sets.get(set).shards()) {
                var searches = wide.searches().stream()
                        .map(search -> new Call<>(search, scope))
                        .toList();
                leaves.add(new Leaf(set, shard, new Call<>(new Read.Describe(), scope), searches));
            }
        }
        List<Shards.Lookup> lookups = new ArrayList<>();
        leaves.forEach(leaf -> leaf.calls().forEach(call -> lookups.add(new Shards.Lookup(leaf.key, call))));
        var results = leaves.stream().flatMap(Leaf::calls).map(Call::result).toList();
        wide.patience()
                .ifPresent(time -> results.forEach(result -> {
                    var _ = result.orTimeout(time.toMillis(), TimeUnit.MILLISECONDS);
                }));
        reads.shards().readAll(lookups, wide.anyCopy());
        return Futures.all(results).exceptionally(_ -> null).thenComposeAsync(_ -> conclude(wide, sets, leaves, retry));
    }

    private CompletableFuture<Answer> conclude(WideSearch wide, List<Descriptor> sets, List<Leaf> leaves, Retry retry) {
        List<CompletableFuture<?>> corrections = new ArrayList<>();
        for (Leaf leaf : leaves) {
            Optional<Misrouted> misrouted =
                    leaf.calls().flatMap(call -> call.misrouting().stream()).findFirst();
            misrouted.ifPresent(answer ->
                    corrections.add(reads.catalog().correct(sets.get(leaf.set).head(), answer, retry)));
        }
        if (!corrections.isEmpty()) {
            return Futures.all(corrections).thenCompose(_ -> attempt(wide, resolve(wide), retry.failed()));
        }
        // A set that does not answer may be a head, whose partitions would.
        List<CompletableFuture<Descriptor>> looked = new ArrayList<>();
        sets.forEach(set -> looked.add(completedFuture(set)));
        for (Leaf leaf : leaves) {
            if (wide.patience().isPresent()
                    && !leaf.key.isPartition()
                    && leaf.absence().isPresent()) {
                looked.set(leaf.set, stored.apply(leaf.key).exceptionally(_ -> sets.get(leaf.set)));
            }
        }
        return Futures.results(looked)
                .thenComposeAsync(found ->
                        found.equals(sets) ? completedFuture(merge(wide, leaves)) : attempt(wide, found, retry));
    }

    private static Answer merge(WideSearch wide, List<Leaf> leaves) {
        List<Leaf> present = new ArrayList<>();
        List<Leaf> absent = new ArrayList<>();
        leaves.forEach(leaf -> (leaf.absence().isEmpty() ? present : absent).add(leaf));
        if (present.isEmpty() || (wide.patience().isEmpty() && !absent.isEmpty())) {
            throw absent.getFirst().absence().orElseThrow();
        }
        SetSettings first = present.getFirst().settings();
        boolean byElement = wide.searches().stream().anyMatch(search -> search.target() instanceof Read.ByStored);
        present.forEach(leaf -> checkAlike(first, leaf.settings(), byElement, leaf.set));
        List<List<Found>> results = new ArrayList<>();
        for (Read.Search search : wide.searches()) {
            var parts = present.stream().map(leaf -> leaf.found(results.size())).toList();
            results.add(Merges.best(parts, Found.BEST_FIRST, Found::hit, search.options()));
        }
        List<Missing> missing = absent.stream().map(Leaf::missing).toList();
        return new Answer(results, first.index().metric(), missing);
    }

    private static void checkAlike(SetSettings first, SetSettings other, boolean byElement, int position) {
        IndexSettings ours = first.index();
        IndexSettings theirs = other.index();
        String difference;
        if (theirs.metric() != ours.metric()) {
            difference = ("its metric is " + theirs.metric() + ", not " + ours.metric()).toLowerCase(Locale.ROOT);
        } else if (other.acceptedDimensions() != first.acceptedDimensions()) {
            difference = "it has " + other.acceptedDimensions() + " dimensions, not " + first.acceptedDimensions();
        } else if (theirs.dimensions() != ours.dimensions()) {
            difference = "it stores " + theirs.dimensions() + " dimensions, not " + ours.dimensions();
        } else if (byElement && other.projectionSeed() != first.projectionSeed()) {
            difference = "it has a projection of its own, so an element of one means nothing in the other";
        } else {
            return;
        }
        throw Refusals.invalid("sets", "this set cannot be searched with the first: " + difference)
                .at(position);
    }
}
