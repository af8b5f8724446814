package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Detail;
import dunlin.diskann.Revision;
import dunlin.diskann.Snapshot;
import dunlin.diskann.Vector;
import dunlin.persistence.SetSettings;
import dunlin.persistence.format.Event;
import dunlin.service.Read;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** One set, from the start of a batch or its creation to the end of the batch or its deletion, as planned. */
final class Draft {
    /** What is known about an element. */
    private record Known(Revision revision, Vector vector) {}

    /** A read that must see this many of the changes. */
    record PlannedRead(int after, Call<?> call, Read<?> read) {}

    final List<Change> changes = new ArrayList<>();
    final List<PlannedRead> reads = new ArrayList<>();
    SetSettings settings;
    boolean settingsChanged;
    boolean dropped;

    /** Null for a set that the batch creates. */
    private final @Nullable Snapshot base;

    /** The elements that were changed; empty for one that was removed. */
    private final Map<Bytes, Optional<Known>> changed = new HashMap<>();

    private int size;

    Draft(SetSettings settings, @Nullable Snapshot base) {
        this.settings = settings;
        this.base = base;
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

    /** For a set that is asked for by name, which is from now on kept when empty. */
    void declare(OptionalInt replicas) {
        SetSettings declared = new SetSettings(
                settings.index(),
                settings.inputDimensions(),
                settings.projectionSeed(),
                true,
                replicas.orElse(settings.replicas()));
        settingsChanged |= !declared.equals(settings);
        settings = declared;
    }

    /** 0 if there is no such element. */
    long version(Bytes name) {
        return find(name).map(known -> known.revision().version()).orElse(0L);
    }

    /** @param attributes null keeps those that the element has */
    Write.Stored put(Bytes name, Vector vector, @Nullable Bytes attributes, long now) {
        Optional<Known> before = find(name);
        Revision revision = before.map(known -> next(known.revision(), attributes, now))
                .orElseGet(() -> new Revision(1, now, now, attributes == null ? Bytes.EMPTY : attributes));
        boolean moved = before.isEmpty() || !before.get().vector().equals(vector);
        changes.add(moved ? new Change.Put(name, vector, revision) : new Change.Revise(name, revision));
        changed.put(name, Optional.of(new Known(revision, vector)));
        size += before.isEmpty() ? 1 : 0;
        return new Write.Stored(before.isEmpty(), revision.version());
    }

    /** Stores an element with the version and times that it has, unless it is there already. */
    void restore(Change.Put element) {
        Optional<Known> before = find(element.name());
        Optional<Known> after = Optional.of(new Known(element.revision(), element.vector()));
        if (!before.equals(after)) {
            changes.add(element);
            changed.put(element.name(), after);
            size += before.isEmpty() ? 1 : 0;
        }
    }

    Optional<Write.Stored> setAttributes(Bytes name, Bytes attributes, long now) {
        return find(name).map(known -> put(name, known.vector(), attributes, now));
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

    private static Revision next(Revision before, @Nullable Bytes attributes, long now) {
        return new Revision(
                before.version() + 1,
                before.createdAt(),
                Math.max(now, before.updatedAt()),
                attributes == null ? before.attributes() : attributes);
    }
}
