package dunlin.actors.shard;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Detail;
import dunlin.diskann.Revision;
import dunlin.diskann.Snapshot;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.SetSettings;
import dunlin.persistence.format.Event;
import dunlin.service.Confinement;
import dunlin.service.Lifetime;
import dunlin.service.Write;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One set, from the start of a batch or its creation to the end of the batch or its deletion, as planned. */
final class Draft {
    /** What is known about an element. */
    private record Known(Revision revision, Vector vector) {}

    /** A read that must see this many of the changes, and these settings. */
    record PlannedRead(int after, SetSettings settings, Call<?> call) {}

    final List<Change> changes = new ArrayList<>();
    final List<PlannedRead> reads = new ArrayList<>();
    SetSettings settings;
    boolean settingsChanged;
    boolean dropped;

    final long now;

    /** Without the elements that have expired. Null for a set that the batch creates. */
    private final @Nullable Snapshot base;

    private final @Nullable Snapshot stored;

    /** The elements that were changed; empty for one that was removed. */
    private final Map<Bytes, Optional<Known>> changed = new HashMap<>();

    private int size;

    /** The only elements that exist for the operation that is being planned, or null for all. */
    private @Nullable Filter within;

    Draft(SetSettings settings, @Nullable Snapshot stored, long now) {
        this.settings = settings;
        this.now = now;
        this.stored = stored;
        base = stored == null ? null : stored.at(now);
        settingsChanged = base == null;
        size = base == null ? 0 : base.size();
    }

    boolean isNew() {
        return base == null;
    }

    int size() {
        return size;
    }

    /** @param time of the batch, in {@link dunlin.persistence.Micros} */
    Event event(long time) {
        return new Event(settingsChanged ? settings : null, changes, time);
    }

    /** From now on, the other elements are not found. */
    void confineTo(@Nullable Filter elements) {
        within = elements;
    }

    /** Whether there is an element of this name that is not found. */
    boolean hides(Bytes name) {
        return within != null
                && find(name).isEmpty()
                && findStored(name).filter(this::isUnexpired).isPresent();
    }

    /** Throws a {@link dunlin.service.Refusal} if an element with these attributes would not be found. */
    void requireWithin(Bytes name, Bytes attributes) {
        Confinement.requireWithin(within, name, attributes, settings.index().language());
    }

    void change(SetSettings newSettings) {
        settingsChanged |= !newSettings.equals(settings);
        settings = newSettings;
    }

    /** 0 if there is no such element. */
    long version(Bytes name) {
        return find(name).map(known -> known.revision().version()).orElse(0L);
    }

    /** Those of the names that match. One that has no element counts as one with no attributes. */
    List<Bytes> matching(List<Bytes> names, Filter filter) {
        // Each is read when the filter comes to it, since together they may not fit in the heap.
        List<Bytes> attributes = new AbstractList<>() {
            @Override
            public Bytes get(int index) {
                return attributes(names.get(index)).orElse(Bytes.EMPTY);
            }

            @Override
            public int size() {
                return names.size();
            }
        };
        return filter.matches(names, attributes, settings.index().language()).stream()
                .mapToObj(names::get)
                .toList();
    }

    /** Up to this many of all the elements that match. */
    List<Bytes> matching(Filter filter, int most) {
        Stream<Bytes> unchanged = base == null
                ? Stream.empty()
                : base.within(within).names(filter).filter(name -> !changed.containsKey(name));
        List<Bytes> written =
                changed.keySet().stream().filter(name -> find(name).isPresent()).toList();
        return Stream.concat(unchanged, matching(written, filter).stream())
                .limit(most)
                .toList();
    }

    Optional<Bytes> attributes(Bytes name) {
        return find(name).map(known -> known.revision().attributes());
    }

    /** @param attributes null keeps those that the element has */
    Write.Stored put(Bytes name, Vector vector, @Nullable Bytes attributes, Lifetime lifetime) {
        Optional<Known> before = find(name);
        Revision last = before.map(Known::revision).orElseGet(() -> new Revision(0, now, now, Bytes.EMPTY));
        Revision revision = new Revision(
                last.version() + 1,
                last.createdAt(),
                Math.max(now, last.updatedAt()),
                attributes == null ? last.attributes() : attributes,
                lifetime.expiresAt(now, last.expiresAt()));
        boolean moved = before.isEmpty() || !before.get().vector().equals(vector);
        changes.add(moved ? new Change.Put(name, vector, revision) : new Change.Revise(name, revision));
        record(name, before, Optional.of(new Known(revision, vector)));
        return new Write.Stored(before.isEmpty(), revision.version());
    }

    /** Makes a change of another set, with the version and times that it has, unless it would change nothing. */
    void replay(Change change) {
        Optional<Known> before = findStored(change.name());
        Optional<Known> after = switch (change) {
            case Change.Put put -> Optional.of(new Known(put.revision(), put.vector()));
            case Change.Revise revise -> before.map(known -> new Known(revise.revision(), known.vector()));
            case Change.Remove _ -> Optional.empty();
        };
        if (!before.equals(after)) {
            changes.add(change);
            record(change.name(), before.filter(this::isUnexpired), after);
        }
    }

    Optional<Write.Stored> revise(Write.SetAttributes set) {
        return find(set.name()).map(known -> put(set.name(), known.vector(), set.attributes(), set.lifetime()));
    }

    /** Removes up to this many of the elements that had expired before the batch, and tells whether more may have. */
    boolean reap(int most) {
        Stream<Bytes> expired = base == null ? Stream.empty() : base.expiredNames();
        List<Bytes> names =
                expired.filter(name -> !changed.containsKey(name)).limit(most).toList();
        for (Bytes name : names) {
            changes.add(new Change.Remove(name));
            changed.put(name, Optional.empty());
        }
        return names.size() == most;
    }

    boolean remove(Bytes name) {
        if (find(name).isEmpty()) {
            return false;
        }
        changes.add(new Change.Remove(name));
        changed.put(name, Optional.empty());
        size--;
        return true;
    }

    private Optional<Known> find(Bytes name) {
        Filter filter = within;
        return findStored(name)
                .filter(this::isUnexpired)
                .filter(known -> filter == null
                        || filter.matches(
                                name,
                                known.revision().attributes(),
                                settings.index().language()));
    }

    /** The element may have expired. */
    private Optional<Known> findStored(Bytes name) {
        Optional<Known> known = changed.getOrDefault(name, Optional.empty());
        if (stored == null || changed.containsKey(name)) {
            return known;
        }
        return stored.get(name, Detail.ALL)
                .map(element -> new Known(requireNonNull(element.revision()), requireNonNull(element.vector())));
    }

    private boolean isUnexpired(Known element) {
        return !Revision.isPast(element.revision().expiresAt(), now);
    }

    private void record(Bytes name, Optional<Known> before, Optional<Known> after) {
        changed.put(name, after);
        size += (after.filter(this::isUnexpired).isEmpty() ? 0 : 1) - (before.isEmpty() ? 0 : 1);
    }
}
