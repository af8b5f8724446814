package dunlin.actors.query;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.catalog.Trail;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.IndexSettings;
import dunlin.diskann.TextSettings;
import dunlin.diskann.TextStatistics;
import dunlin.load.RequestScope;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.Misrouted;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.WideSearch;
import dunlin.service.WideSearch.Answer;
import dunlin.service.WideSearch.Found;
import dunlin.service.WideSearch.Missing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers a {@link WideSearch}. Any thread may call.
 *
 * @param stored asks the database for the descriptor of a set
 */
public record WideSearches(SetReads reads, Function<ShardKey, CompletableFuture<Descriptor>> stored) {

    /** The heap that a read of one shard takes while it waits: its call, its futures and its place in line. */
    private static final long LOOKUP_BYTES = 512;

    public WideSearches within(RequestScope scope, Confinement confinement) {
        return new WideSearches(reads.within(scope, confinement), stored);
    }

    public CompletableFuture<Answer> run(WideSearch wide) {
        List<Trail> trails =
                wide.sets().stream().map(SetCatalog::headOf).map(Trail::from).toList();
        List<CompletableFuture<Read.Search>> searches = new ArrayList<>();
        wide.searches().forEach(search -> searches.add(withVector(wide, search, searches.size())));
        return Futures.results(searches)
                .thenApply(ready -> new WideSearch(wide.sets(), ready, wide.anyCopy(), wide.patience()))
                .thenCompose(ready -> attempt(ready, trails, resolve(trails), reads.firstTry()));
    }

    private List<Descriptor> resolve(List<Trail> trails) {
        return trails.stream().map(Trail::head).map(reads.catalog()::resolve).toList();
    }

    private CompletableFuture<Read.Search> withVector(WideSearch wide, Read.Search search, int position) {
        Optional<Bytes> name = SetReads.elementOf(search);
        if (name.isEmpty()) {
            return completedFuture(search);
        }
        Read.Get get = new Read.Get(name.get(), new Detail(false, true));
        CompletableFuture<Optional<Element>> first = completedFuture(Optional.empty());
        for (SetKey set : wide.sets()) {
            first = first.thenCompose(found -> found.isPresent()
                    ? completedFuture(found)
                    : reads.read(SetCatalog.headOf(set), get, wide.anyCopy()));
        }
        Supplier<Refusal> missing = () -> Refusals.noSuchElement().at(position);
        return first.thenApply(found -> found.map(Element::vector).orElseThrow(missing))
                .thenApply(vector -> search.with(new Read.ByStored(vector)));
    }

    private CompletableFuture<Answer> attempt(WideSearch wide, List<Trail> trails, List<Descriptor> sets, Retry retry) {
        RequestScope scope = reads.scope();
        if (scope != null) {
            long shards = sets.stream().mapToLong(set -> set.shards().size()).sum();
            scope.memory().add(LOOKUP_BYTES * shards * (1 + wide.searches().size()));
        }
        List<SearchedShard> parts = new ArrayList<>();
        for (int set = 0; set < sets.size(); set++) {
            for (ShardKey shard : sets.get(set).shards()) {
                parts.add(new SearchedShard(set, shard, reads));
            }
        }
        return withStatistics(wide, parts)
                .thenCompose(searches -> {
                    parts.stream().filter(part -> !part.hasFailed()).forEach(part -> searches.forEach(part::askFor));
                    return send(wide, parts);
                })
                .thenComposeAsync(_ -> conclude(wide, trails, sets, parts, retry));
    }

    /** Gives the searches by keyword the statistics of all the shards that answer. One shard alone has them itself. */
    private CompletableFuture<List<Read.Search>> withStatistics(WideSearch wide, List<SearchedShard> parts) {
        Map<Integer, String> texts = new HashMap<>();
        for (int i = 0; parts.size() > 1 && i < wide.searches().size(); i++) {
            int position = i;
            SetReads.uncountedText(wide.searches().get(i)).ifPresent(text -> texts.put(position, text));
        }
        if (texts.isEmpty()) {
            return completedFuture(wide.searches());
        }
        parts.forEach(part -> texts.forEach(part::askForStatistics));
        return send(wide, parts).thenApplyAsync(_ -> {
            List<SearchedShard> sound = parts.stream()
                    .filter(part -> !part.hasFailed() && !part.isMissing())
                    .toList();
            List<Read.Search> searches = new ArrayList<>(wide.searches());
            if (!sound.isEmpty()) {
                checkAlike(wide, sound);
                texts.forEach((position, text) -> {
                    TextStatistics sum = Merges.sum(sound.stream()
                            .map(part -> part.statistics(position))
                            .toList());
                    searches.set(position, searches.get(position).with(new Read.ByText(text, sum)));
                });
            }
            return searches;
        });
    }

    /** Sends the calls that are new, and completes once they have all ended, in whatever way. */
    private CompletableFuture<?> send(WideSearch wide, List<SearchedShard> parts) {
        List<Shards.Lookup> lookups = new ArrayList<>();
        parts.forEach(part -> part.calls()
                .filter(call -> !call.result().isDone())
                .forEach(call -> lookups.add(new Shards.Lookup(part.key, call))));
        var results = lookups.stream().map(lookup -> lookup.call().result()).toList();
        wide.patience()
                .ifPresent(time -> results.forEach(result -> {
                    var _ = result.orTimeout(time.toMillis(), TimeUnit.MILLISECONDS);
                }));
        reads.shards().readAll(lookups, wide.anyCopy());
        return Futures.all(results).exceptionally(_ -> null);
    }

    private CompletableFuture<Answer> conclude(
            WideSearch wide, List<Trail> trails, List<Descriptor> sets, List<SearchedShard> parts, Retry retry) {
        List<CompletableFuture<Retry>> corrections = new ArrayList<>();
        List<Trail> next = new ArrayList<>(trails);
        for (SearchedShard part : parts) {
            Trail trail = trails.get(part.set);
            Optional<Misrouted> misrouted =
                    part.calls().flatMap(call -> call.misrouting().stream()).findFirst();
            if (misrouted.isPresent()) {
                corrections.add(reads.catalog().correct(trail.head(), misrouted.get(), retry));
                next.set(part.set, trail.after(misrouted.get(), reads.confinement()));
            } else if (trail.expectsSet() && part.isMissing()) {
                corrections.add(completedFuture(retry));
                next.set(part.set, trail.afterMiss());
            }
        }
        if (!corrections.isEmpty()) {
            return Futures.results(corrections)
                    .thenCompose(due -> attempt(
                            wide, next, resolve(next), Collections.max(due, Comparator.comparingInt(Retry::failures))));
        }
        checkDistinct(trails);
        // A set that does not answer may be a head, whose partitions would.
        List<CompletableFuture<Descriptor>> looked = new ArrayList<>();
        sets.forEach(set -> looked.add(completedFuture(set)));
        for (SearchedShard part : parts) {
            if (wide.patience().isPresent()
                    && !part.key.isPartition()
                    && part.absence().isPresent()) {
                looked.set(part.set, stored.apply(part.key).exceptionally(_ -> sets.get(part.set)));
            }
        }
        return Futures.results(looked)
                .thenComposeAsync(found ->
                        found.equals(sets) ? completedFuture(merge(wide, parts)) : attempt(wide, trails, found, retry));
    }

    /** A set that is named twice would have each of its elements found twice. */
    private static void checkDistinct(List<Trail> trails) {
        Map<ShardKey, ShardKey> origins = new HashMap<>();
        for (int i = 0; i < trails.size(); i++) {
            Trail trail = trails.get(i);
            if (!origins.computeIfAbsent(trail.head(), _ -> trail.origin()).equals(trail.origin())) {
                throw Refusals.invalid("sets", "through an alias, this is the same set as an earlier one")
                        .at(i);
            }
        }
    }

    private static Answer merge(WideSearch wide, List<SearchedShard> parts) {
        List<SearchedShard> present = new ArrayList<>();
        List<SearchedShard> absent = new ArrayList<>();
        parts.forEach(part -> (part.absence().isEmpty() ? present : absent).add(part));
        if (present.isEmpty() || (wide.patience().isEmpty() && !absent.isEmpty())) {
            throw absent.getFirst().absence().orElseThrow();
        }
        checkAlike(wide, present);
        List<List<Found>> results = new ArrayList<>();
        for (Read.Search search : wide.searches()) {
            SearchMerge merge = new SearchMerge(search);
            present.forEach(part -> merge.add(part.set, part.answer(results.size())));
            results.add(merge.best());
        }
        List<Missing> missing = absent.stream().map(SearchedShard::missing).toList();
        return new Answer(results, present.getFirst().settings().index().metric(), missing);
    }

    private static void checkAlike(WideSearch wide, List<SearchedShard> parts) {
        SetSettings first = parts.getFirst().settings();
        List<Read.Target> vectors = wide.searches().stream()
                .flatMap(search -> search.byVector().stream())
                .toList();
        boolean byElement = vectors.stream().anyMatch(Read.ByStored.class::isInstance);
        // Whoever asks for the vectors of the results may go on to compare them.
        boolean byVector = !vectors.isEmpty()
                || wide.searches().stream()
                        .anyMatch(search -> search.options().detail().vector());
        boolean byText =
                wide.searches().stream().anyMatch(search -> search.byText().isPresent());
        for (SearchedShard part : parts) {
            SetSettings other = part.settings();
            Optional<String> difference = vectorDifference(first, other, byElement)
                    .filter(_ -> byVector)
                    .or(() -> textDifference(first.index().text(), other.index().text())
                            .filter(_ -> byText));
            if (difference.isPresent()) {
                throw Refusals.invalid("sets", "this set cannot be searched with the first: " + difference.get())
                        .at(part.set);
            }
        }
    }

    private static Optional<String> vectorDifference(SetSettings first, SetSettings other, boolean byElement) {
        IndexSettings ours = first.index();
        IndexSettings theirs = other.index();
        String difference = null;
        if (theirs.metric() != ours.metric()) {
            difference = ("its metric is " + theirs.metric() + ", not " + ours.metric()).toLowerCase(Locale.ROOT);
        } else if (other.acceptedDimensions() != first.acceptedDimensions()) {
            difference = "it has " + other.acceptedDimensions() + " dimensions, not " + first.acceptedDimensions();
        } else if (theirs.dimensions() != ours.dimensions()) {
            difference = "it stores " + theirs.dimensions() + " dimensions, not " + ours.dimensions();
        } else if (byElement && other.projectionSeed() != first.projectionSeed()) {
            difference = "it has a projection of its own, so an element of one means nothing in the other";
        }
        return Optional.ofNullable(difference);
    }

    private static Optional<String> textDifference(@Nullable TextSettings ours, @Nullable TextSettings theirs) {
        if (ours == null || theirs == null) {
            return ours == null && theirs == null
                    ? Optional.empty()
                    : Optional.of("only one of them has a text setting");
        }
        return Optional.of(
                        ("its language is " + theirs.language() + ", not " + ours.language()).toLowerCase(Locale.ROOT))
                .filter(_ -> ours.language() != theirs.language());
    }
}
