package dunlin.actors.shard;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Call;
import dunlin.actors.call.Refusals;
import dunlin.actors.catalog.Descriptor;
import dunlin.actors.catalog.SetRules;
import dunlin.actors.residency.Reader;
import dunlin.diskann.Bytes;
import dunlin.diskann.Change;
import dunlin.diskann.Vector;
import dunlin.diskann.filter.Filter;
import dunlin.persistence.Micros;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.copy.ReadView;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.persistence.jdbc.Commit;
import dunlin.persistence.jdbc.Job;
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
    /** In {@link Micros}. */
    final long time;

    private final Succession succession;
    private final long now;
    private final Merger merger;
    /** The set that the key names by now, and in the end after the batch. */
    @Nullable
    Draft current;

    /** The staged set that takes the key. Nothing may follow that in a batch. */
    Catalog.@Nullable Entry restored;

    /** The set whose shards a new head takes over. Nothing may follow that either. */
    @Nullable
    SetKey renamed;

    Commit.Conditions conditions = Commit.Conditions.NONE;

    boolean dropsStoredSet;
    private @Nullable Misrouted misrouted;
    private boolean unloadedSet;

    /** The only elements that exist for the operation that is being planned, or null for all. */
    private @Nullable Filter within;

    Planner(ShardKey key, ClusterTables tables, Limits limits, long time) {
        merger = new Merger(limits.attributeBytes());
        this.key = key;
        this.time = time;
        succession = new Succession(key, tables);
        now = time / Micros.PER_MILLISECOND;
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
        within = call.within();
        if (draft != null) {
            draft.confineTo(within);
        }
        Call.Outcome outcome = call.outcome(() -> {
            checkAddress(operation);
            return switch (operation) {
                case Write<?> write -> plan(write);
                case Read<?> read when draft == null -> Reader.absent(key, read);
                // Its digest must be that of its sequence number, which is the one from before the batch.
                case Read.Inspect _ -> new Draft.PlannedRead(0, requireNonNull(draft).settings, call);
                case Read<?> _ ->
                    new Draft.PlannedRead(requireNonNull(draft).changes.size(), draft.settings, call);
            };
        });
        if (outcome.value() instanceof Misrouted cause) {
            misrouted = cause;
        }
        if (outcome.value() instanceof Draft.PlannedRead read) {
            List<Draft.PlannedRead> reads = requireNonNull(draft).reads;
            reads.add(read.call().operation() instanceof Read.Inspect ? 0 : reads.size(), read);
        } else {
            replies.add(outcome);
        }
    }

    /** Nothing of a client's may overtake an operation that has to be sent again. */
    private void checkAddress(Operation<?> operation) {
        if (misrouted != null && !(operation instanceof Write.Upkeep || operation instanceof Read.Upkeep)) {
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
            case Write.Fill fill -> replay(fill.elements());
            case Write.Replay replay -> replay(replay.changes());
            case Write.Configure configure -> configure(configure);
            case Write.Require _ -> require();
            case Write.Seal seal -> seal(seal.on());
            case Write.Alias alias -> alias(alias.set());
            case Write.Switch next -> switchTo(next);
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

    private boolean replay(List<? extends Change> changes) {
        if (current == null) {
            throw Refusals.noSuchRestore();
        }
        ElementWrites.replay(current, changes);
        return true;
    }

    private boolean restore(Write.Adopt adopt) {
        Catalog.Entry set = succession.staged(adopt.restore()).orElseThrow(Refusals::noSuchRestore);
        if (!succession.isAt(set, adopt.sequence())) {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "restore", "a part arrived while the restore was verified");
        }
        if (!adopt.replace() && (current != null || unloadedSet)) {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "replace", "the set exists, and is not to be replaced");
        }
        return adopt(set, adopt.sequence());
    }

    private Write.Switched switchTo(Write.Switch next) {
        if ((current != null && current.settings.aliasOf() != null) || !succession.hold(next.sealed(), current)) {
            return Write.Switched.STALE;
        }
        if (!next.replace() && (current != null || unloadedSet)) {
            return Write.Switched.NAME_TAKEN;
        }
        switch (next.successor()) {
            case Write.Built(int stage, long sequence, long job) -> {
                Optional<Catalog.Entry> set =
                        succession.staged(stage).filter(found -> succession.isAt(found, sequence));
                if (set.isEmpty() || !succession.isCuttingOver(job)) {
                    return Write.Switched.STALE;
                }
                conditions = new Commit.Conditions(null, next.sealed(), job);
                adopt(set.get(), sequence);
            }
            case Write.Renamed(Bytes from, SetSettings settings) -> {
                conditions = new Commit.Conditions(null, next.sealed(), Job.NONE);
                renamed = new SetKey(key.set().database(), from);
                drop();
                begin(new Draft(settings, null, now));
            }
        }
        return Write.Switched.DONE;
    }

    private boolean adopt(Catalog.Entry staged, long sequence) {
        restored = staged;
        if (staged.partitioning().isSplit()) {
            conditions = conditions.and(new Commit.Unchanged(staged.partitioning(), sequence));
        }
        return drop();
    }

    /** A shard that is sealed already stays as it is, so that two switches do not spoil each other's conditions. */
    private boolean seal(boolean on) {
        if (current != null && current.settings.isSealed() != on) {
            current.change(on ? current.settings.sealed(now) : current.settings.unsealed());
        }
        return current != null;
    }

    private boolean require() {
        if (current == null) {
            throw Misrouted.byAbsence();
        }
        return true;
    }

    private boolean alias(@Nullable Bytes set) {
        Draft draft = current;
        boolean isAlias = draft != null && draft.settings.aliasOf() != null;
        if (set == null) {
            return isAlias && drop();
        }
        if (draft == null) {
            begin(new Draft(SetSettings.forAliasOf(set), null, now));
        } else if (isAlias) {
            draft.change(SetSettings.forAliasOf(set));
        } else {
            throw new Refusal(Refusal.Kind.STATE_CONFLICT, "alias", "a set has that name; rename or delete it first");
        }
        return isAlias;
    }

    private boolean configure(Write.Configure configure) {
        if (current != null) {
            SetSettings settings = current.settings;
            current.change(settings.withReplicas(configure.replicas().orElse(settings.replicas()))
                    .withHistory(configure.historySeconds().orElse(settings.historySeconds())));
        }
        return expire(new Write.Expire(configure.lifetime(), Set.of()));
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
        if (draft.settings.isSealed()) {
            seal(!Descriptor.hasLapsedSeal(draft.settings, now));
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
        if (partitioning.family() != drop.family() || !succession.arePartitionsAt(partitioning, drop.sequence())) {
            return false;
        }
        conditions = conditions.and(new Commit.Unchanged(partitioning, drop.sequence()));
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
        ElementWrites.checkVersions(draft, merge.names(), merge.ifVersion());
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
        List<Vector> vectors = ElementWrites.check(draft, put, removed, within);
        if (current == null) {
            begin(draft);
            Descriptor.checkEpoch(key, draft.settings, put);
        }
        removed.forEach(draft::remove);
        return ElementWrites.store(draft, put, vectors);
    }

    private int remove(Write.Remove remove) {
        Draft draft = current;
        ElementWrites.checkVersions(draft, remove.names(), remove.ifVersion());
        if (draft == null) {
            return 0;
        }
        int removed = ElementWrites.remove(draft, remove);
        dropIfEmptied(draft);
        return removed;
    }

    private Optional<Write.Stored> setAttributes(Write.SetAttributes set) {
        ElementWrites.checkVersions(current, List.of(set.name()), set.ifVersion());
        return current == null ? Optional.empty() : ElementWrites.revise(current, set);
    }

    private Draft begin(Draft draft) {
        drafts.add(draft);
        current = draft;
        return draft;
    }
}
