package dunlin.actors.residency;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.Descriptor;
import dunlin.diskann.Bytes;
import dunlin.diskann.Detail;
import dunlin.diskann.Element;
import dunlin.diskann.NameRange;
import dunlin.diskann.SearchOptions;
import dunlin.diskann.Snapshot;
import dunlin.load.RequestScope;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.format.Parts;
import dunlin.service.Limits;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.SetInfo;
import java.util.Iterator;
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
    private static final long PER_ELEMENT = 128;

    /** The answer where there is no set. */
    public static Object absent(ShardKey key, Read<?> read) {
        Descriptor.checkEpoch(key, null, read);
        return switch (read) {
            case Read.Exists _ -> false;
            case Read.Sample _ -> List.of();
            case Read.Candidates _, Read.Statistics _, Read.Count _, Read.Facets _, Read.Upkeep<?> _ ->
                Optional.empty();
            case Read.Deadline _,
                    Read.Describe _,
                    Read.Get _,
                    Read.Search _,
                    Read.Links _,
                    Read.Layers _,
                    Read.Range _ -> Optional.empty();
        };
    }

    /** Whether a read is {@linkplain #isCheap cheap} in a set of any size, or nearly so. */
    public static boolean isLookup(Read<?> read) {
        return switch (read) {
            case Read.Exists _,
                    Read.Deadline _,
                    Read.Describe _,
                    Read.Get _,
                    Read.Links _,
                    Read.Layers _,
                    Read.Statistics _ -> true;
            case Read.Inspect _ -> true;
            case Read.Search _, Read.Candidates _, Read.Range _, Read.Sample _, Read.Count _, Read.Facets _ -> false;
            case Read.Scan _ -> false;
        };
    }

    public static boolean isCheap(Call<?> call, Snapshot snapshot) {
        Read<?> read = (Read<?>) call.operation();
        return isCheap(read, snapshot) && (!evaluatesConfinement(call) || cost(call, snapshot) <= CHEAP);
    }

    /** Roughly how long a read takes, in components of vectors. */
    public static long cost(Call<?> call, Snapshot snapshot) {
        Read<?> read = (Read<?>) call.operation();
        return cost(read, snapshot) + (evaluatesConfinement(call) ? PER_ELEMENT * snapshot.size() : 0);
    }

    /** Whether the condition of the client's key is tested on every element. */
    private static boolean evaluatesConfinement(Call<?> call) {
        Operation<?> read = call.operation();
        return call.within() != null
                && !(read instanceof Read.Get || read instanceof Read.Exists || read instanceof Read.Deadline);
    }

    private static boolean isCheap(Read<?> read, Snapshot snapshot) {
        return switch (read) {
            case Read.Inspect _ -> true;
            case Read.Exists _, Read.Deadline _, Read.Describe _, Read.Get _, Read.Statistics _ -> true;
            case Read.Search search -> ShardSearch.usualCost(search.target(), search.options(), snapshot) <= CHEAP;
            case Read.Candidates _, Read.Count _ -> cost(read, snapshot) <= CHEAP;
            case Read.Links _, Read.Layers _ -> snapshot.searchCost(SearchOptions.top(1)) <= CHEAP;
            case Read.Sample sample -> sample.count() <= FEW_ELEMENTS;
            case Read.Range _, Read.Facets _, Read.Scan _ -> snapshot.size() <= FEW_ELEMENTS;
        };
    }

    private static long cost(Read<?> read, Snapshot snapshot) {
        return switch (read) {
            case Read.Search search -> ShardSearch.cost(search.target(), search.options(), snapshot);
            case Read.Candidates both -> ShardSearch.cost(both.target(), both.options(), snapshot);
            case Read.Count count -> count.filter() == null ? PER_ELEMENT : PER_ELEMENT * snapshot.size();
            case Read.Inspect _ -> PER_ELEMENT;
            case Read.Facets _, Read.Scan _ -> PER_ELEMENT * snapshot.size();
            case Read.Range range ->
                PER_ELEMENT * Math.min(snapshot.size(), range.filter() == null ? range.limit() : snapshot.size());
            case Read.Sample sample -> PER_ELEMENT * sample.count();
            case Read.Exists _,
                    Read.Deadline _,
                    Read.Describe _,
                    Read.Get _,
                    Read.Links _,
                    Read.Layers _,
                    Read.Statistics _ -> CHEAP;
        };
    }

    /** Runs a read among the writes of a batch, within the scope of its request if it has one. */
    public Object readOnce(ShardKey key, Call<?> call, ReadView view, @Nullable Resident resident) {
        RequestScope scope = call.scope();
        Supplier<?> run = () -> read(key, call, view, resident);
        return scope == null ? run.get() : ReadMeter.run(scope, ReadMeter.Mode.ONCE, 0, run);
    }

    /** Runs a read. The resident is null for a set that is being created. */
    public Object read(ShardKey key, Call<?> call, ReadView view, @Nullable Resident resident) {
        Read<?> read = (Read<?>) call.operation();
        SetSettings settings = view.settings();
        if (settings.hasExpired(view.now())) {
            return absent(key, read);
        }
        Descriptor.checkEpoch(key, settings, read);
        Snapshot snapshot = view.unexpired().within(call.within());
        return switch (read) {
            case Read.Exists _ -> true;
            case Read.Deadline _ -> Optional.of(settings.expiresAt());
            case Read.Describe _, Read.Inspect _ ->
                Optional.of(
                        call.within() == null ? describe(view, snapshot, resident) : describePart(settings, snapshot));
            case Read.Scan scan -> Optional.of(scan(view.stored(), scan.after()));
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
            case Read.Layers(Bytes name) -> snapshot.layers(name).map(Read.Neighbours::new);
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
                List.of(),
                snapshot.topLayer());
    }

    /** It leaves out every figure that other elements count in. */
    private SetInfo describePart(SetSettings settings, Snapshot part) {
        return new SetInfo(settings, part.size(), 0, part.withAttributes(), 0, 0, node, 0, 0, List.of(), 0, List.of());
    }

    private static List<Element> scan(Snapshot stored, @Nullable Bytes after) {
        NameRange range = after == null ? NameRange.ALL : NameRange.after(after);
        Iterator<Element> elements = stored.range(range, null, Parts.MOST_ELEMENTS, Detail.NAME).stream()
                .map(element -> stored.get(element.name(), Detail.ALL).orElseThrow())
                .iterator();
        return Parts.next(elements).stream()
                .map(put -> new Element(put.name(), put.revision(), put.vector()))
                .toList();
    }

    private void checkReplySize(int count, Detail detail, SetSettings settings, Snapshot snapshot) {
        long vectors = detail.vector() ? Math.min(count, snapshot.size()) : 0;
        if (vectors * settings.index().dimensions() * Float.BYTES > limits.outputBytes()) {
            throw Refusals.tooLarge(
                    "withVectors",
                    "the vectors of the reply would be over the limit of " + limits.outputBytes() + " bytes");
        }
    }
}
