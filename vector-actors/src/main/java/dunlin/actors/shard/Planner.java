package dunlin.actors.shard;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetCatalog;
import dunlin.actors.catalog.SetRules;
import dunlin.actors.residency.Reader;
import dunlin.diskann.Bytes;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.service.Limits;
import dunlin.service.Misrouted;
import dunlin.service.Operation;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a batch does to a key, and touches nothing. Each operation sees those before it, and is checked in full
 * before it is planned, so one that is refused leaves no trace and nothing that is planned can fail later.
 */
final class Planner {
    /** The most expired elements that are removed at once, so that other writers get their turns. */
    private static final int REAPED_AT_ONCE = 1000;

    /** The sets that the key names in turn. All but the last were dropped. */
    final List<Draft> drafts = new ArrayList<>(1);

    /** To be run after the commit. That goes for refusals too, which may rest on earlier writes of the batch. */
    final List<Call.Outcome> replies = new ArrayList<>();

    private final ShardKey key;
    private final ClusterTables tables;
    private final long now;
    private final Merger merger;
    /** The set that the key names by now, and in the end after the batch. */
    @Nullable
    Draft current;

    /** The staged set that takes the key. Nothing may follow that in a batch. */
    Catalog.@Nullable Entry restored;

    /** What the commit must find still true of another set's partitions, or of this one's. */
    Commit.@Nullable Unchanged condition;

    boolean dropsStoredSet;
    private @Nullable Misrouted misrouted;
    private boolean unloadedSet;

    Planner(ShardKey key, ClusterTables tables, Limits limits, long now) {
        merger = new Merger(limits.attributeBytes());
        this.key = key;
        this.tables = tables;
        this.now = now;
    }

    /** For a key that names a set which is loaded. A partition leaves its expiry to its head. */
    void startFrom(ReadView view) {
        begin(new Draft(view.settings(), view.stored(), now));
        if (view.settings().hasExpired(now) && !key.isPartition()) {
            drop();
        }
    }

    /** For a key that names a set which is not. Unless that has expired, the batch must start by dropping it. */
    void startFromUnloaded(boolean expired) {
        unloadedSet = true;
        if (expired) {
            drop();
        }
    }

    void plan(Call<?> call) {
        Draft draft = current;
        Operation<?> operation = call.operation();
        Call.Outcome outcome = call.outcome(() -> {
            checkAddress(operation);
            return switch (operation) {
                case Write<?> write -> plan(write);
                case Read<?> read when draft == null -> Reader.absent(key, read);
                case Read<?> read ->
                    new Draft.PlannedRead(requireNonNull(draft).changes.size(), draft.settings, call, read);
            };
        });
        if (outcome.value() instanceof Misrouted cause) {
            misrouted = cause;
        }
        if (outcome.value() instanceof Draft.PlannedRead read) {
            requireNonNull(draft).reads.add(read);
        } else {
            replies.add(outcome);
        }
    }

    /** Nothing of a client's may overtake an operation that has to be sent again. */
    private void checkAddress(Operation<?> operation) {
        if (misrouted != null && !(operation instanceof Write.Upkeep)) {
            throw misrouted;
        }
        Descriptor.checkEpoch(
                key, current == null || current.settings.hasExpired(now) ? null : current.settings, operation);
    }

    private Object plan(Write<?> write) {
        return switch (write) {
            case Write.Create create -> create(create);
            case Write.Drop _ -> drop();
            case Write.Put put -> put(put, Set.of());
            case Write.Replace replace -> replace(replace);
            case Write.Merge merge -> merge(merge);
            case Write.Remove remove -> remove(remove);
            case Write.SetAttributes set -> setAttributes(set);
            case Write.Stage stage -> stage(stage);
            case Write.Fill fill -> fill(fill);
            case Write.Adopt adopt -> restore(adopt);
            case Write.Expire expire -> expire(expire);
            case Write.Reap _ -> reap();
            case Write.Inherit inherit -> inherit(inherit.settings());
            case Write.DropEmpty drop -> dropEmpty(drop);
        };
    }

    private boolean stage(Write.Stage stage) {
        if (current != null) {
            throw Refusals.unavailable("another restore has drawn the same number; try again");
        }
        SetSettings settings = stage.settings();
        begin(new Draft(settings.withPartitions(settings.partitioning().count()), null, now));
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
        ShardKey staged = SetCatalog.stagedFor(key.set(), adopt.restore());
        Catalog.Entry set = query(catalog -> catalog.find(staged)).orElseThrow(Refusals::noSuchRestore);
        Partitioning partitioning = set.partitioning();
        if ((partitioning.isSplit() ? query(catalog -> catalog.partitionEvents(partitioning)) : set.head())
                != adopt.sequence()) {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "restore", "a part arrived while the restore was verified");
        }
        if (!adopt.replace() && (current != null || unloadedSet)) {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "replace", "the set exists, and is not to be replaced");
        }
        restored = set;
        condition = partitioning.isSplit() ? new Commit.Unchanged(partitioning, adopt.sequence()) : condition;
        return drop();
    }

    private boolean create(Write.Create create) {
        Draft draft = current;
        boolean isNew = draft == null;
        if (draft == null) {
            draft = begin(new Draft(SetRules.newSettings(create.dimensions(), create.options(), true), null, now));
        } else {
            SetRules.checkDimensions(draft.settings, create.dimensions(), Refusal.Kind.CONFLICT, "dimensions");
            SetRules.checkOptions(draft.settings, create.options(), create.dimensions());
        }
        draft.change(draft.settings.declared(create.replicas().orElse(draft.settings.replicas())));
        expire(new Write.Expire(create.lifetime(), Set.of()));
        return isNew;
    }

    private boolean expire(Write.Expire expire) {
        Draft draft = current;
        if (draft == null) {
            return false;
        }
        long before = draft.settings.expiresAt();
        long after = expire.lifetime().expiresAt(now, before);
        if (!expire.conditions().stream().allMatch(condition -> condition.holds(before, after))) {
            return false;
        }
        draft.change(draft.settings.withExpiry(after));
        return !draft.settings.hasExpired(now) || drop();
    }

    private boolean reap() {
        Draft draft = current;
        if (draft == null) {
            return false;
        }
        boolean more = draft.reap(REAPED_AT_ONCE);
        return !dropIfEmptied(draft) && more;
    }

    private boolean inherit(SetSettings settings) {
        if (current != null) {
            current.change(settings);
        }
        return current != null;
    }

    private boolean dropEmpty(Write.DropEmpty drop) {
        Draft draft = current;
        if (draft == null || draft.settings.keptWhenEmpty()) {
            return false;
        }
        Partitioning partitioning = draft.settings.partitioning();
        if (partitioning.family() != drop.family()
                || query(catalog -> catalog.partitionEvents(partitioning)) != drop.sequence()) {
            return false;
        }
        condition = new Commit.Unchanged(partitioning, drop.sequence());
        return drop();
    }

    /** No one entity can tell that of a partitioned set, so the node that has the client sees to those. */
    private boolean dropIfEmptied(Draft draft) {
        boolean kept = draft.settings.keptWhenEmpty() || key.isStaged();
        return draft.size() == 0 && !kept && !draft.settings.partitioning().isSplit() && drop();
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

    private Write.Replaced replace(Write.Replace replace) {
        Draft draft = current;
        List<Bytes> old = draft == null ? List.of() : draft.matching(replace.filter(), Write.Replace.MAX_REMOVED + 1);
        if (old.size() > Write.Replace.MAX_REMOVED) {
            throw Refusals.tooLarge(
                    "remove",
                    "it matches more than the limit of " + Write.Replace.MAX_REMOVED + " elements in one commit");
        }
        if (replace.put().elements().isEmpty()) {
            return new Write.Replaced(remove(new Write.Remove(old, OptionalLong.empty())), List.of());
        }
        return new Write.Replaced(old.size(), put(replace.put(), new HashSet<>(old)));
    }

    private List<Write.Merged> merge(Write.Merge merge) {
        Draft draft = current;
        checkVersions(merge.names(), merge.ifVersion());
        return draft == null
                ? Collections.nCopies(merge.names().size(), Write.Merged.SKIPPED)
                : merger.plan(merge, draft);
    }

    /** @param removed the elements that go first, once the put has passed its checks */
    private List<Write.Stored> put(Write.Put put, Set<Bytes> removed) {
        if (put.elements().isEmpty()) {
            return List.of();
        }
        int dimensions = put.elements().getFirst().vector().dimensions();
        Draft draft = current != null
                ? current
                : new Draft(SetRules.newSettings(dimensions, put.options(), put.keepWhenEmpty()), null, now);
        List<Vector> vectors =
                SetRules.check(draft.settings, put, name -> removed.contains(name) ? 0 : draft.version(name));
        if (current == null) {
            begin(draft);
            Descriptor.checkEpoch(key, draft.settings, put);
        }
        removed.forEach(draft::remove);
        List<Write.Stored> stored = new ArrayList<>(vectors.size());
        for (int i = 0; i < vectors.size(); i++) {
            Write.NewElement element = put.elements().get(i);
            stored.add(draft.put(element.name(), vectors.get(i), element.attributes(), element.lifetime()));
        }
        return stored;
    }

    private int remove(Write.Remove remove) {
        Draft draft = current;
        checkVersions(remove.names(), remove.ifVersion());
        if (draft == null) {
            return 0;
        }
        int removed = 0;
        Filter filter = remove.filter();
        for (Bytes name : filter == null ? remove.names() : draft.matching(remove.names(), filter)) {
            removed += draft.remove(name) ? 1 : 0;
        }
        dropIfEmptied(draft);
        return removed;
    }

    private Optional<Write.Stored> setAttributes(Write.SetAttributes set) {
        Draft draft = current;
        checkVersions(List.of(set.name()), set.ifVersion());
        return draft == null ? Optional.empty() : draft.revise(set);
    }

    private void checkVersions(List<Bytes> names, OptionalLong expected) {
        Draft draft = current;
        names.forEach(name -> SetRules.checkVersion(expected, () -> draft == null ? 0 : draft.version(name)));
    }

    private Draft begin(Draft draft) {
        drafts.add(draft);
        current = draft;
        return draft;
    }

    private <T> T query(Function<Catalog, T> query) {
        return tables.later(() -> query.apply(tables.sets())).join();
    }
}
