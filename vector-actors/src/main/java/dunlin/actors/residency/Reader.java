package dunlin.actors.residency;

import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.Descriptor;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Snapshot;
import dunlin.load.RequestScope;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.ReadView;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers reads from a view of their set. It asks {@code replicas} how far those of a copy are behind a sequence number. */
public record Reader(String node, Limits limits, BiFunction<Resident, Long, List<SetInfo.Replica>> replicas) {
    /** In components read: a few hundred microseconds, which an I/O thread can afford. */
    private static final long CHEAP = 4 << 20;

    private static final int FEW_ELEMENTS = 1000;

    /** The answer where there is no set. */
    public static Object absent(ShardKey key, Read<?> read) {
        Descriptor.checkEpoch(key, null, read);
        return switch (read) {
            case Read.Exists _ -> false;
            case Read.Sample _ -> List.of();
            case Read.Candidates _, Read.Statistics _, Read.Count _, Read.Facets _ -> Optional.empty();
            case Read.Deadline _, Read.Describe _, Read.Get _, Read.Search _, Read.Links _, Read.Range _ ->
                Optional.empty();
        };
    }

    /** Whether a read is {@linkplain #isCheap cheap} in a set of any size, or nearly so. */
    public static boolean isLookup(Read<?> read) {
        return switch (read) {
            case Read.Exists _, Read.Deadline _, Read.Describe _, Read.Get _, Read.Links _, Read.Statistics _ -> true;
            case Read.Search _, Read.Candidates _, Read.Range _, Read.Sample _, Read.Count _, Read.Facets _ -> false;
        };
    }

    public static boolean isCheap(Read<?> read, Snapshot snapshot) {
        return switch (read) {
            case Read.Exists _, Read.Deadline _, Read.Describe _, Read.Get _, Read.Statistics _ -> true;
            case Read.Search _, Read.Candidates _, Read.Count _ -> cost(read, snapshot) <= CHEAP;
            case Read.Links _ -> snapshot.searchCost(SearchOptions.top(1)) <= CHEAP;
            case Read.Sample sample -> sample.count() <= FEW_ELEMENTS;
            case Read.Range _, Read.Facets _ -> snapshot.size() <= FEW_ELEMENTS;
        };
    }

    /** Roughly how long a read takes, in components of vectors. */
    public static long cost(Read<?> read, Snapshot snapshot) {
        long perElement = 128;
        return switch (read) {
            case Read.Search search -> ShardSearch.cost(search.target(), search.options(), snapshot);
            case Read.Candidates both -> ShardSearch.cost(both.target(), both.options(), snapshot);
            case Read.Count count -> count.filter() == null ? perElement : perElement * snapshot.size();
            case Read.Facets _ -> perElement * snapshot.size();
            case Read.Range range ->
                perElement * Math.min(snapshot.size(), range.filter() == null ? range.limit() : snapshot.size());
            case Read.Sample sample -> perElement * sample.count();
            case Read.Exists _, Read.Deadline _, Read.Describe _, Read.Get _, Read.Links _, Read.Statistics _ -> CHEAP;
        };
    }

    /** Runs a read among the writes of a batch, within the scope of its request if it has one. */
    public Object readOnce(
            ShardKey key, Read<?> read, @Nullable RequestScope scope, ReadView view, @Nullable Resident resident) {
        Supplier<?> run = () -> read(key, read, view, resident);
        return scope == null ? run.get() : ReadMeter.run(scope, ReadMeter.Mode.ONCE, 0, run);
    }

    /** Runs a read. The resident is null for a set that is being created. */
    public Object read(ShardKey key, Read<?> read, ReadView view, @Nullable Resident resident) {
        SetSettings settings = view.settings();
        if (settings.hasExpired(view.now())) {
            return absent(key, read);
        }
        Descriptor.checkEpoch(key, settings, read);
        Snapshot snapshot = view.unexpired();
        return switch (read) {
            case Read.Exists _ -> true;
            case Read.Deadline _ -> Optional.of(settings.expiresAt());
            case Read.Describe _ -> Optional.of(describe(view, snapshot, resident));
            case Read.Get get -> snapshot.get(get.name(), get.detail());
            case Read.Search search -> {
                checkReplySize(search.options().count(), search.options().detail(), settings, snapshot);
                yield Optional.of(new ShardSearch(settings, snapshot).search(search.target(), search.options()));
            }
            case Read.Candidates both -> {
                checkReplySize(
                        both.target().fusion().candidates(), both.options().detail(), settings, snapshot);
                yield Optional.of(new ShardSearch(settings, snapshot).candidates(both.target(), both.options()));
            }
            case Read.Statistics(String text) -> Optional.of(new ShardSearch(settings, snapshot).statistics(text));
            case Read.Count count -> Optional.of((long) snapshot.count(count.filter()));
            case Read.Facets facets -> Optional.of(snapshot.facets(facets.field(), facets.filter(), facets.limit()));
            case Read.Links(Bytes name) -> snapshot.links(name);
            case Read.Sample sample -> snapshot.sample(sample.count(), sample.repeats());
            case Read.Range range -> {
                checkReplySize(range.limit(), range.detail(), settings, snapshot);
                yield Optional.of(snapshot.range(range.range(), range.filter(), range.limit(), range.detail()));
            }
        };
    }

    private SetInfo describe(ReadView view, Snapshot snapshot, @Nullable Resident resident) {
        ReadView.Load load = view.load();
        return new SetInfo(
                view.settings(),
                snapshot.size(),
                Math.min(load.pending(), snapshot.size()),
                snapshot.withAttributes(),
                load.memoryBytes(),
                load.fileBytes(),
                node,
                view.sequence(),
                view.digest(),
                resident == null ? List.of() : replicas.apply(resident, view.sequence()),
                snapshot.expired(),
                List.of());
    }

    private void checkReplySize(int count, Detail detail, SetSettings settings, Snapshot snapshot) {
        long bytes = (long) Math.min(count, snapshot.size()) * settings.index().dimensions() * Float.BYTES;
        if (detail.vector() && bytes > limits.outputBytes()) {
            throw Refusals.tooLarge(
                    "withVectors",
                    "the vectors of the reply would be over the limit of " + limits.outputBytes() + " bytes");
        }
    }
}
