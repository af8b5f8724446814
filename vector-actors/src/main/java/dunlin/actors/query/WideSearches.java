package dunlin.actors.query;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Layout;
import dunlin.actors.catalog.Layouts;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.Hit;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.SetInfo;
import dunlin.service.WideSearch;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Answers a {@link WideSearch}. Any thread may call.
 *
 * @param stored asks the database for the layouts of those sets that are partitioned
 */
public record WideSearches(
        SetReads reads,
        Layouts layouts,
        Shards shards,
        Function<List<SetKey>, CompletableFuture<Map<SetKey, Layout>>> stored,
        Retry firstTry) {
    /** What may pass, or be due to one copy alone. */
    private static final Set<Refusal.Kind> ABSENCES = EnumSet.of(
            Refusal.Kind.UNAVAILABLE, Refusal.Kind.DAMAGED, Refusal.Kind.OUT_OF_MEMORY, Refusal.Kind.DISK_FULL);

    /** A set that is not partitioned, or one partition, and what it was asked. */
    private record Leaf(int set, SetKey key, Call<Optional<SetInfo>> info, List<Call<Optional<List<Hit>>>> searches) {
        Stream<Call<?>> calls() {
            return Stream.concat(Stream.of(info), searches.stream());
        }

        Optional<Misrouted> misrouting() {
            return calls().flatMap(call -> call.misrouting().stream()).findFirst();
        }

        Optional<Refusal> absence() {
            return calls().map(Call::result)
                    .filter(CompletableFuture::isCompletedExceptionally)
                    .map(result -> result.exceptionNow() instanceof TimeoutException
                            ? new Refusal(
                                    Refusal.Kind.UNAVAILABLE,
                                    null,
                                    "no node has answered in the time allowed; try again")
                            : Refusals.of(result.exceptionNow()))
                    .filter(refusal -> ABSENCES.contains(refusal.kind()))
                    .findFirst();
        }
    }

    public CompletableFuture<WideSearch.Answer> run(WideSearch wide) {
        return Futures.results(IntStream.range(0, wide.searches().size())
                        .mapToObj(position -> withVector(wide, position))
                        .toList())
                .thenCompose(searches -> attempt(
                        new WideSearch(wide.sets(), searches, wide.anyCopy(), wide.patience()), Map.of(), firstTry));
    }

    private CompletableFuture<Read.Search> withVector(WideSearch wide, int position) {
        Read.Search search = wide.searches().get(position);
        if (!(search.target() instanceof Read.ByElement(Bytes name))) {
            return CompletableFuture.completedFuture(search);
        }
        Read.Get get = new Read.Get(name, new Detail(false, true));
        CompletableFuture<Optional<Element>> first = CompletableFuture.completedFuture(Optional.empty());
        for (SetKey set : wide.sets()) {
            first = first.thenCompose(found -> found.isPresent()
                    ? CompletableFuture.completedFuture(found)
                    : reads.read(set, get, wide.anyCopy()));
        }
        return first.thenApply(found -> new Read.Search(
                new Read.ByStored(found.map(Element::vector)
                        .orElseThrow(() -> Refusals.noSuchElement().at(position))),
                search.options()));
    }

    /** @param looked what the catalog says of the sets that did not answer */
    private CompletableFuture<WideSearch.Answer> attempt(WideSearch wide, Map<SetKey, Layout> looked, Retry retry) {
        List<Leaf> leaves = new ArrayList<>();
        for (int set = 0; set < wide.sets().size(); set++) {
            SetKey key = wide.sets().get(set);
            SetSettings known = layouts.of(key);
            Layout layout =
                    known == null ? looked.getOrDefault(key, Layout.plain(key)) : new Layout(key, known.partitioning());
            for (SetKey leaf : layout.shards()) {
                leaves.add(new Leaf(
                        set,
                        leaf,
                        new Call<>(new Read.Describe()),
                        wide.searches().stream().map(Call::new).toList()));
            }
        }
        List<Shards.Lookup> lookups = leaves.stream()
                .flatMap(leaf -> leaf.calls().map(call -> new Shards.Lookup(leaf.key(), call)))
                .toList();
        List<CompletableFuture<?>> results = lookups.stream()
                .<CompletableFuture<?>>map(lookup -> lookup.call().result())
                .toList();
        wide.patience()
                .ifPresent(patience -> results.forEach(result -> {
                    var _ = result.orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS);
                }));
        shards.readAll(lookups, wide.anyCopy());
        return Futures.all(results)
                .exceptionally(_ -> null)
                .thenComposeAsync(_ -> conclude(wide, leaves, looked, retry));
    }

    private CompletableFuture<WideSearch.Answer> conclude(
            WideSearch wide, List<Leaf> leaves, Map<SetKey, Layout> looked, Retry retry) {
        List<CompletableFuture<?>> corrections = new ArrayList<>();
        leaves.forEach(leaf -> leaf.misrouting()
                .ifPresent(answer -> corrections.add(layouts.correct(wide.sets().get(leaf.set()), answer, retry))));
        if (!corrections.isEmpty()) {
            return Futures.all(corrections).thenCompose(_ -> attempt(wide, Map.of(), retry.failed()));
        }
        List<SetKey> silent = leaves.stream()
                .filter(leaf -> !leaf.key().isPartition() && leaf.absence().isPresent())
                .map(Leaf::key)
                .toList();
        if (wide.patience().isEmpty() || silent.isEmpty() || !looked.isEmpty()) {
            return CompletableFuture.completedFuture(merge(wide, leaves));
        }
        // A set that does not answer may be a head, whose partitions would.
        return stored.apply(silent)
                .exceptionally(_ -> Map.of())
                .thenComposeAsync(split -> split.isEmpty()
                        ? CompletableFuture.completedFuture(merge(wide, leaves))
                        : attempt(wide, split, retry));
    }

    private static WideSearch.Answer merge(WideSearch wide, List<Leaf> leaves) {
        List<Leaf> present =
                leaves.stream().filter(leaf -> leaf.absence().isEmpty()).toList();
        List<Leaf> absent =
                leaves.stream().filter(leaf -> leaf.absence().isPresent()).toList();
        if (present.isEmpty() || (wide.patience().isEmpty() && !absent.isEmpty())) {
            throw absent.getFirst().absence().orElseThrow();
        }
        SetSettings first = settingsOf(present.getFirst());
        boolean byElement = wide.searches().stream().anyMatch(search -> search.target() instanceof Read.ByStored);
        present.forEach(leaf -> checkAlike(first, settingsOf(leaf), byElement, leaf.set()));
        return new WideSearch.Answer(
                IntStream.range(0, wide.searches().size())
                        .mapToObj(position -> Merges.best(
                                present.stream()
                                        .map(leaf -> foundBy(leaf, position))
                                        .toList(),
                                WideSearch.Found.BEST_FIRST,
                                WideSearch.Found::hit,
                                wide.searches().get(position).options()))
                        .toList(),
                first.index().metric(),
                absent.stream()
                        .map(leaf -> new WideSearch.Missing(leaf.set(), Layout.indexOf(leaf.key())))
                        .toList());
    }

    private static SetSettings settingsOf(Leaf leaf) {
        return leaf.info().result().join().orElseThrow(() -> noSuchSet(leaf)).settings();
    }

    private static List<WideSearch.Found> foundBy(Leaf leaf, int position) {
        CompletableFuture<Optional<List<Hit>>> result =
                leaf.searches().get(position).result();
        if (result.isCompletedExceptionally()) {
            throw Refusals.of(result.exceptionNow()).at(position);
        }
        return result.join().orElseThrow(() -> noSuchSet(leaf)).stream()
                .map(hit -> new WideSearch.Found(leaf.set(), hit))
                .toList();
    }

    private static Refusal noSuchSet(Leaf leaf) {
        return new Refusal(Refusal.Kind.NOT_FOUND, "sets", "there is no such set").at(leaf.set());
    }

    private static void checkAlike(SetSettings first, SetSettings other, boolean byElement, int position) {
        String difference = null;
        if (other.index().metric() != first.index().metric()) {
            difference = "its metric is %s, not %s"
                    .formatted(other.index().metric(), first.index().metric())
                    .toLowerCase(Locale.ROOT);
        } else if (other.acceptedDimensions() != first.acceptedDimensions()) {
            difference =
                    "it has %d dimensions, not %d".formatted(other.acceptedDimensions(), first.acceptedDimensions());
        } else if (other.index().dimensions() != first.index().dimensions()) {
            difference = "it stores %d dimensions, not %d"
                    .formatted(other.index().dimensions(), first.index().dimensions());
        } else if (byElement && other.projectionSeed() != first.projectionSeed()) {
            difference = "it has a projection of its own, so an element of one means nothing in the other";
        }
        if (difference != null) {
            throw new Refusal(Refusal.Kind.INVALID, "sets", "this set cannot be searched with the first: " + difference)
                    .at(position);
        }
    }
}
