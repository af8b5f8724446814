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
import dunlin.service.Lifetime;
import dunlin.service.Read;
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
    record PlannedRead(int after, SetSettings settings, Call<?> call, Read<?> read) {}

    final List<Change> changes = new ArrayList<>();
    final List<PlannedRead> reads = new ArrayList<>();
    SetSettings settings;
    boolean settingsChanged;
    boolean dropped;

    final long now;

    /** Without the elements that have expired. Null for a set that the batch creates. */
    private final @Nullable Snapshot base;

    /** The elements that were changed; empty for one that was removed, or stored with a time that has passed. */
    private final Map<Bytes, Optional<Known>> changed = new HashMap<>();

    private int size;

    Draft(SetSettings settings, @Nullable Snapshot stored, long now) {
        this.settings = settings;
        this.now = now;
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

    Event event() {
        return new Event(settingsChanged ? settings : null, changes);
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
        Stream<Bytes> unchanged =
                base == null ? Stream.empty() : base.names(filter).filter(name -> !changed.containsKey(name));
        List<Bytes> written = changed.entrySet().stream()
                .filter(entry -> entry.getValue().isPresent())
                .map(Map.Entry::getKey)
                .toList();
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
        record(name, before, new Known(revision, vector));
        return new Write.Stored(before.isEmpty(), revision.version());
    }

    /** Stores an element with the version and times that it has, unless it is there already. */
    void restore(Change.Put element) {
        Optional<Known> before = find(element.name());
        Known after = new Known(element.revision(), element.vector());
        if (!before.equals(Optional.of(after))) {
            changes.add(element);
            record(element.name(), before, after);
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
        Optional<Known> known = changed.getOrDefault(name, Optional.empty());
        if (base == null || changed.containsKey(name)) {
            return known;
        }
        return base.get(name, Detail.ALL)
                .map(element -> new Known(requireNonNull(element.revision()), requireNonNull(element.vector())));
    }

    private void record(Bytes name, Optional<Known> before, Known after) {
        boolean expired = Revision.isPast(after.revision().expiresAt(), now);
        changed.put(name, expired ? Optional.empty() : Optional.of(after));
        size += (expired ? 0 : 1) - (before.isEmpty() ? 0 : 1);
    }
}
