package dunlin.actors.naming;

import static java.util.Objects.requireNonNull;

import dunlin.actors.call.Refusals;
import dunlin.actors.call.Retry;
import dunlin.actors.call.Shards;
import dunlin.actors.catalog.SetCatalog;
import dunlin.cluster.FormatGate;
import dunlin.diskann.Bytes;
import dunlin.persistence.ClusterFormat;
import dunlin.persistence.Partitioning;
import dunlin.persistence.SetKey;
import dunlin.persistence.SetSettings;
import dunlin.persistence.ShardKey;
import dunlin.persistence.jdbc.Catalog;
import dunlin.persistence.jdbc.ClusterTables;
import dunlin.service.Alias;
import dunlin.service.Confinement;
import dunlin.service.Futures;
import dunlin.service.Limits;
import dunlin.service.Read;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Renames sets, and keeps their aliases. Any thread may call, and a future fails with a {@link Refusal}. The caller checks
 * the names that a client gives, and its confinement is applied here to the names that those lead to.
 *
 * @param threads may block
 */
public record Names(
        ClusterTables tables, Shards shards, FormatGate gate, Limits limits, Retry firstTry, Executor threads) {
    /** Each is sealed, and gets an event, when its set is renamed. */
    public static final int MAX_ALIASES = 100;

    /** The name that an alias stands for, and otherwise the name itself. */
    public CompletableFuture<SetKey> resolve(SetKey name, Confinement confinement) {
        return Refusals.translating(tables.later(() -> tables.sets().resolve(name, confinement::follow)));
    }

    /** Tells whether it was renamed. It is not if the new name has a set that is not to be replaced. Its aliases follow it. */
    public CompletableFuture<Boolean> rename(SetKey from, Bytes to, boolean replace, Confinement confinement) {
        return later("renaming a set", () -> {
            SetKey target = checked("to", new SetKey(from.database(), to));
            for (Retry retry = firstTry;
                    ;
                    retry = retry.again(() -> Refusals.unavailable("the set keeps changing; try again"))
                            .join()) {
                Write.Switched outcome = tryToRename(
                        tables.sets().resolve(from, confinement::follow),
                        tables.sets().resolve(target, confinement::follow),
                        replace);
                if (outcome != Write.Switched.STALE) {
                    return outcome == Write.Switched.DONE;
                }
            }
        });
    }

    /** Points an alias at a set, and gives the name of that set, which differs if it was given by an alias too. */
    public CompletableFuture<Bytes> alias(SetKey alias, Bytes set, Confinement confinement) {
        return later("an alias", () -> {
            ShardKey head = SetCatalog.headOf(checked("alias", alias));
            SetKey target =
                    tables.sets().resolve(checked("set", new SetKey(alias.database(), set)), confinement::follow);
            existing(target);
            // Whoever may not use an alias may not take it from those who do.
            var _ = tables.sets().resolve(alias, confinement::follow);
            if (tables.sets().aliasesOf(target).stream()
                            .filter(other -> !other.key().equals(head))
                            .count()
                    >= MAX_ALIASES) {
                throw Refusals.tooLarge("set", "the set is at the limit of " + MAX_ALIASES + " aliases");
            }
            if (target.equals(alias)) {
                throw new Refusal(Refusal.Kind.STATE_CONFLICT, "alias", "a set cannot be an alias of itself");
            }
            shards.write(head, new Write.Alias(target.name())).join();
            return target.name();
        });
    }

    /** Deletes an alias and leaves its set, and tells whether there was one. */
    public CompletableFuture<Boolean> unalias(SetKey alias, Confinement confinement) {
        return later(
                "an alias",
                () -> !tables.sets().resolve(alias, confinement::follow).equals(alias)
                        && shards.write(SetCatalog.headOf(alias), new Write.Alias(null))
                                .join());
    }

    /** Up to {@code limit} aliases in byte order, from after the given one, or from the start for null. */
    public CompletableFuture<List<Alias>> aliases(int database, @Nullable Bytes after, int limit) {
        return Refusals.translating(tables.later(() -> tables.sets().aliases(database, after, limit).stream()
                .map(row -> new Alias(row.key().set().name(), requireNonNull(row.aliasOf())))
                .toList()));
    }

    /** For a job. */
    public Seals newSeals() {
        return new Seals(tables.sets(), shards);
    }

    /** The head of the set under a name that is no alias. It blocks, and throws a {@link Refusal} if there is none. */
    public Catalog.Entry existing(SetKey name) {
        return tables.sets()
                .find(SetCatalog.headOf(name))
                .filter(head -> !head.hasExpired() && head.aliasOf() == null)
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "set", "there is no such set"));
    }

    /** Whether a name has a set. It blocks. */
    public boolean isTaken(SetKey name) {
        return tables.sets()
                .find(SetCatalog.headOf(name))
                .filter(head -> !head.hasExpired())
                .isPresent();
    }

    /** Throws a {@link Refusal} for a name that no set may have. */
    public SetKey checked(String field, SetKey name) {
        if (name.name().length() > limits.keyBytes()) {
            throw Refusals.tooLarge(
                    field, "a key's length is " + name.name().length() + ", over the limit of " + limits.keyBytes());
        }
        return name;
    }

    private Write.Switched tryToRename(SetKey from, SetKey to, boolean replace) {
        Catalog.Entry head = existing(from);
        if (from.equals(to) || (!replace && isTaken(to))) {
            return replace ? Write.Switched.DONE : Write.Switched.NAME_TAKEN;
        }
        try (Seals seals = newSeals()) {
            seals.prepare(head);
            if (replace) {
                seals.sealReplaced(to);
            }
            for (Catalog.Entry alias : tables.sets().aliasesOf(from)) {
                if (seals.seal(alias)
                        .filter(held -> from.name().equals(held.settings().aliasOf()))
                        .isEmpty()) {
                    return Write.Switched.STALE;
                }
            }
            return seals.seal(head)
                    .map(set -> handOver(seals, head, set.settings(), to, replace))
                    .orElse(Write.Switched.STALE);
        }
    }

    private Write.Switched handOver(Seals seals, Catalog.Entry head, SetSettings settings, SetKey to, boolean replace) {
        Partitioning before = head.partitioning();
        Partitioning after = Partitioning.anchoredAt(before.shard(head.key(), 0).slot(), before.count());
        var successor = new Write.Renamed(head.key().set().name(), settings.withShape(settings.index(), after));
        Write.Switched outcome = seals.switchTo(to, successor, replace);
        if (outcome == Write.Switched.DONE) {
            // The new keys take the copies over before the old ones hear of it, which would unload them.
            Futures.all(after.shards(SetCatalog.headOf(to)).stream()
                            .map(shard -> shards.read(shard, new Read.Inspect()))
                            .toList())
                    .exceptionally(_ -> null)
                    .join();
        }
        return outcome;
    }

    private <T> CompletableFuture<T> later(String feature, Supplier<T> work) {
        return Refusals.translating(CompletableFuture.allOf()
                .thenRun(() -> gate.require(ClusterFormat.V2, feature))
                .thenApplyAsync(_ -> work.get(), threads));
    }
}
