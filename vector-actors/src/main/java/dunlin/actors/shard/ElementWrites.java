package dunlin.actors.shard;

import dunlin.actors.catalog.SetRules;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Plans the writes of a batch that change the elements of a set. Each is checked in full before it changes the draft. */
final class ElementWrites {
    private ElementWrites() {}

    /**
     * Gives the vectors to store.
     *
     * @param removed the elements that go first
     */
    static List<Vector> check(Draft draft, Write.Put put, Set<Bytes> removed, @Nullable Filter within) {
        List<Vector> vectors =
                SetRules.check(draft.settings, put, name -> removed.contains(name) ? 0 : draft.version(name));
        SetRules.checkWithin(
                draft.settings,
                put,
                within,
                name -> draft.attributes(name)
                        .filter(_ -> !removed.contains(name))
                        .orElse(Bytes.EMPTY),
                draft::hides);
        return vectors;
    }

    static List<Write.Stored> store(Draft draft, Write.Put put, List<Vector> vectors) {
        List<Write.Stored> stored = new ArrayList<>(vectors.size());
        for (int i = 0; i < vectors.size(); i++) {
            Write.NewElement element = put.elements().get(i);
            stored.add(draft.put(element.name(), vectors.get(i), element.attributes(), element.lifetime()));
        }
        return stored;
    }

    static int remove(Draft draft, Write.Remove remove) {
        int removed = 0;
        Filter filter = remove.filter();
        for (Bytes name : filter == null ? remove.names() : draft.matching(remove.names(), filter)) {
            removed += draft.remove(name) ? 1 : 0;
        }
        return removed;
    }

    static Optional<Write.Stored> revise(Draft draft, Write.SetAttributes set) {
        Bytes attributes = set.attributes();
        if (attributes != null && draft.version(set.name()) != 0) {
            draft.requireWithin(set.name(), attributes);
        }
        return draft.revise(set);
    }

    static void replay(Draft draft, List<? extends Change> changes) {
        for (Change change : changes) {
            if (change instanceof Change.Put put) {
                SetRules.checkStored(draft.settings, put.vector());
            }
        }
        changes.forEach(draft::replay);
    }

    static void checkVersions(@Nullable Draft draft, List<Bytes> names, OptionalLong expected) {
        names.forEach(name -> SetRules.checkVersion(expected, () -> draft == null ? 0 : draft.version(name)));
    }
}
