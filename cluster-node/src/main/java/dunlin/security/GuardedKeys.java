package dunlin.security;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Supplier;

/** The stored keys, as an admin key manages them. */
public final class GuardedKeys {
    private final KeyRing ring;
    private final Permit permit;

    GuardedKeys(KeyRing ring, Permit permit) {
        this.ring = ring;
        this.permit = permit;
    }

    /** Oldest first, with those that have expired. */
    public CompletableFuture<List<StoredKey>> list() {
        return managing(ring::list);
    }

    public CompletableFuture<?> add(StoredKey key) {
        return new Audit(permit)
                .of(
                        managing(() -> ring.add(key)),
                        () -> "added the key '%s' (%s), with %s access"
                                .formatted(
                                        key.name(),
                                        key.id(),
                                        key.access().name().toLowerCase(Locale.ROOT)));
    }

    /** Tells whether there was such a key. */
    public CompletableFuture<Boolean> remove(String id) {
        CompletableFuture<Optional<String>> removed = managing(() -> ring.remove(id));
        Supplier<String> name = () ->
                removed.state() == Future.State.SUCCESS ? "'" + removed.join().orElse("") + "' " : "";
        return new Audit(permit)
                .of(removed, Optional::isPresent, () -> "deleted the key " + name.get() + "(" + id + ")")
                .thenApply(Optional::isPresent);
    }

    private <T> CompletableFuture<T> managing(Supplier<CompletableFuture<T>> work) {
        return Guard.attempt(() -> {
            permit.require(Access.ADMIN);
            return work.get();
        });
    }
}
