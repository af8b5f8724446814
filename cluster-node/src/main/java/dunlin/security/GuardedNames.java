package dunlin.security;

import dunlin.actors.naming.Names;
import dunlin.diskann.Bytes;
import dunlin.persistence.SetKey;
import dunlin.service.Alias;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Renames and aliases as one key may use them. It must be allowed every name that is involved. */
public final class GuardedNames {
    private static final int ALIASES_AT_ONCE = 1000;

    private final Names names;
    private final Permit permit;

    GuardedNames(Names names, Permit permit) {
        this.names = names;
        this.permit = permit;
    }

    /** See {@link Names#rename}. */
    public CompletableFuture<Boolean> rename(SetKey from, Bytes to, boolean replace) {
        SetKey target = new SetKey(from.database(), to);
        return Guard.attempt(() -> {
            permit.requireWhole(from);
            permit.requireWhole(target);
            return new Audit(permit)
                    .of(
                            names.rename(from, to, replace, permit.confinement()),
                            done -> done,
                            () -> "renamed " + from.label() + " to " + target.label());
        });
    }

    /** See {@link Names#alias}. */
    public CompletableFuture<Bytes> alias(SetKey alias, Bytes set) {
        SetKey target = new SetKey(alias.database(), set);
        return Guard.attempt(() -> {
            permit.requireWhole(alias);
            permit.requireWhole(target);
            return new Audit(permit)
                    .of(
                            names.alias(alias, set, permit.confinement()),
                            () -> "pointed the alias " + alias.label() + " at " + target.label());
        });
    }

    /** See {@link Names#unalias}. */
    public CompletableFuture<Boolean> unalias(SetKey alias) {
        return Guard.attempt(() -> {
            permit.requireWhole(alias);
            return new Audit(permit)
                    .of(
                            names.unalias(alias, permit.confinement()),
                            done -> done,
                            () -> "deleted the alias " + alias.label());
        });
    }

    /** The name that an alias stands for, and otherwise the name itself. */
    public CompletableFuture<SetKey> resolve(SetKey name) {
        return Guard.attempt(() -> {
            permit.require(Access.READ);
            permit.confinement().require(name);
            return names.resolve(name, permit.confinement());
        });
    }

    /** See {@link Names#aliases}. */
    public CompletableFuture<List<Alias>> aliases(int database, @Nullable Bytes after, int limit) {
        Predicate<Bytes> reaches = name -> permit.confinement().reaches(new SetKey(database, name));
        return Guard.attempt(() -> {
            permit.require(Access.READ);
            return Pages.matching(
                    after,
                    limit,
                    from -> names.aliases(database, from, ALIASES_AT_ONCE),
                    Alias::name,
                    alias -> reaches.test(alias.name()) && reaches.test(alias.set()));
        });
    }
}
