package dunlin.actors;

import static java.util.Objects.requireNonNull;

import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.persistence.jdbc.Catalog;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a batch does to a key, and touches nothing. Each operation sees those before it, and is checked in full
 * before it is planned, so one that is refused leaves no trace and nothing that is planned can fail later.
 */
final class Planner {
    /** The sets that the key names in turn. All but the last were dropped. */
    final List<Draft> drafts = new ArrayList<>(1);

    /** To be run after the commit. That goes for refusals too, which may rest on earlier writes of the batch. */
    final List<Call.Outcome> replies = new ArrayList<>();

    private final long now;
    private final IntFunction<Optional<Catalog.Entry>> staged;
    private Catalog.@Nullable Entry restored;
    private @Nullable Draft current;
    private boolean unloadedSet;
    private boolean dropsStoredSet;

    /**
     * @param stored the set that the key names, if it is loaded
     * @param unloadedSet whether it names one that is not, in which case the batch must start by dropping it
     * @param staged finds the set that a restore has staged for the key
     */
    Planner(@Nullable Draft stored, boolean unloadedSet, long now, IntFunction<Optional<Catalog.Entry>> staged) {
        this.staged = staged;
        this.unloadedSet = unloadedSet;
        this.now = now;
        if (stored != null) {
            adopt(stored);
        }
    }

    /** The set that the key names after the batch. */
    @Nullable
    Draft survivor() {
        return current;
    }

    /** The staged set that takes the key. Nothing may follow that in a batch. */
    Catalog.@Nullable Entry restored() {
        return restored;
    }

    boolean dropsStoredSet() {
        return dropsStoredSet;
    }

    void plan(Call<?> call) {
        Draft draft = current;
        switch (call.operation()) {
            case Write<?> write -> replies.add(call.outcome(() -> plan(write)));
            case Read<?> read when draft == null -> replies.add(call.outcome(() -> Reader.absent(read)));
            case Read<?> read ->
                requireNonNull(draft).reads.add(new Draft.PlannedRead(draft.changes.size(), call, read));
        }
    }

    private Object plan(Write<?> write) {
        return switch (write) {
            case Write.Create create -> create(create);
            case Write.Drop _ -> drop();
            case Write.Put put -> put(put);
            case Write.Remove remove -> remove(remove);
            case Write.SetAttributes set -> setAttributes(set);
            case Write.Stage stage -> stage(stage);
            case Write.Fill fill -> fill(fill);
            case Write.Adopt adopt -> restore(adopt);
        };
    }

    private boolean stage(Write.Stage stage) {
        if (current != null) {
            throw new Refusal(Refusal.Kind.UNAVAILABLE, null, "another restore has drawn the same number; try again");
        }
        adopt(new Draft(stage.settings(), null));
        return true;
    }

    private boolean fill(Write.Fill fill) {
        Draft draft = current;
        if (draft == null) {
            throw Refusals.noSuchRestore();
        }
        fill.elements().forEach(element -> SetRules.checkStored(draft.settings, element.vector()));
        fill.elements().forEach(draft::restore);
        return true;
    }

    private boolean restore(Write.Adopt adopt) {
        Catalog.Entry set = staged.apply(adopt.restore()).orElseThrow(Refusals::noSuchRestore);
        if (set.head() != adopt.sequence()) {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "restore", "a part arrived while the restore was verified");
        }
        if (!adopt.replace() && (current != null || unloadedSet)) {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "replace", "the set exists, and is not to be replaced");
        }
        restored = set;
        return drop();
    }

    private boolean create(Write.Create create) {
        Draft draft = current;
        if (draft == null) {
            Draft created = new Draft(SetRules.newSettings(create.dimensions(), create.options(), true), null);
            created.declare(create.replicas());
            adopt(created);
            return true;
        }
        SetRules.checkDimensions(draft.settings, create.dimensions(), Refusal.Kind.CONFLICT, "dimensions");
        SetRules.checkOptions(draft.settings, create.options(), create.dimensions());
        draft.declare(create.replicas());
        return false;
    }

    private boolean drop() {
        Draft draft = current;
        boolean existed = draft != null || unloadedSet;
        dropsStoredSet |= unloadedSet || (draft != null && !draft.isNew());
        if (draft != null) {
            draft.dropped = true;
        }
        current = null;
        unloadedSet = false;
        return existed;
    }

    private List<Write.Stored> put(Write.Put put) {
        if (put.elements().isEmpty()) {
            return List.of();
        }
        int dimensions = put.elements().getFirst().vector().dimensions();
        Draft draft = current != null
                ? current
                : new Draft(SetRules.newSettings(dimensions, put.options(), put.keepWhenEmpty()), null);
        SetRules.checkOptions(draft.settings, put.options(), dimensions);
        List<Vector> vectors = check(draft, put.elements());
        if (current == null) {
            adopt(draft);
        }
        List<Write.Stored> stored = new ArrayList<>(vectors.size());
        for (int i = 0; i < vectors.size(); i++) {
            Write.NewElement element = put.elements().get(i);
            stored.add(draft.put(element.name(), vectors.get(i), element.attributes(), now));
        }
        return stored;
    }

    /** Returns the vectors to store. */
    private static List<Vector> check(Draft draft, List<Write.NewElement> elements) {
        List<Vector> vectors = new ArrayList<>(elements.size());
        Map<Bytes, Integer> earlierPuts = new HashMap<>();
        for (Write.NewElement element : elements) {
            try {
                int earlier = earlierPuts.merge(element.name(), 1, Integer::sum) - 1;
                checkVersion(element.ifVersion(), () -> draft.version(element.name()) + earlier);
                vectors.add(SetRules.toStored(draft.settings, element.vector()));
            } catch (Refusal refusal) {
                throw refusal.at(vectors.size());
            }
        }
        return vectors;
    }

    private int remove(Write.Remove remove) {
        Draft draft = current;
        for (Bytes name : remove.names()) {
            checkVersion(remove.ifVersion(), () -> draft == null ? 0 : draft.version(name));
        }
        if (draft == null) {
            return 0;
        }
        int removed = 0;
        for (Bytes name : remove.names()) {
            removed += draft.remove(name) ? 1 : 0;
        }
        if (draft.size() == 0 && !draft.settings.keptWhenEmpty()) {
            drop();
        }
        return removed;
    }

    private Optional<Write.Stored> setAttributes(Write.SetAttributes set) {
        Draft draft = current;
        checkVersion(set.ifVersion(), () -> draft == null ? 0 : draft.version(set.name()));
        return draft == null ? Optional.empty() : draft.setAttributes(set.name(), set.attributes(), now);
    }

    private void adopt(Draft draft) {
        drafts.add(draft);
        current = draft;
    }

    private static void checkVersion(OptionalLong expected, LongSupplier version) {
        long actual = expected.isPresent() ? version.getAsLong() : 0;
        if (actual != expected.orElse(0)) {
            throw new Refusal(
                    Refusal.Kind.VERSION_CONFLICT,
                    "ifVersion",
                    actual == 0 ? "the element does not exist" : "the element exists, at version " + actual);
        }
    }
}
