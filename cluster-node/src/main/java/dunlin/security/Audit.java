package dunlin.security;

import dunlin.actors.call.Refusals;
import dunlin.actors.naming.Names;
import dunlin.persistence.SetKey;
import dunlin.service.Confinement;
import dunlin.service.Lifetime;
import dunlin.service.Operation;
import dunlin.service.Refusal;
import dunlin.service.Write;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what a key destroys or changes for good. A node without keys has nobody to name, and logs none of it. */
record Audit(Permit permit) {
    private static final Logger LOG = LoggerFactory.getLogger(Audit.class);

    /**
     * Logs an action once it has ended, unless it is known to have changed nothing.
     *
     * @param action gives what the key did, such as "deleted 'docs' in db 0". A client's bytes in it must be encoded
     */
    <R> CompletableFuture<R> of(CompletableFuture<R> result, Predicate<R> tookEffect, Supplier<String> action) {
        return whenDone(result, tookEffect, verb -> LOG.info("Key '{}' {} {}", permit.name(), verb, action.get()));
    }

    <R> CompletableFuture<R> of(CompletableFuture<R> result, Supplier<String> action) {
        return of(result, _ -> true, action);
    }

    /** The same for an operation on a set. Writes of the elements that a client names are too many to log. */
    <R> CompletableFuture<R> of(SetKey set, Operation<?> operation, CompletableFuture<R> result, Names names) {
        String action = switch (operation) {
            case Write.Drop _ -> "deleted";
            case Write.Expire _ -> "changed the expiry of";
            case Write.Create create when !create.lifetime().equals(Lifetime.KEEP) -> "declared, with an expiry,";
            case Write.Configure _ -> "changed the settings of";
            case Write.Remove remove when remove.filter() != null -> "removed elements by a filter from";
            case Write.Replace _ -> "replaced elements by a filter in";
            default -> null;
        };
        return action == null
                ? result
                : whenDone(result, value -> operation instanceof Write.Create || tookEffect(value), verb -> {
                    var _ = names.resolve(set, Confinement.NONE)
                            .exceptionally(_ -> set)
                            .thenAccept(real -> LOG.info(
                                    "Key '{}' {} {} {}{}",
                                    permit.name(),
                                    verb,
                                    action,
                                    real.label(),
                                    real.equals(set) ? "" : ", through the alias " + set.label()));
                });
    }

    private <R> CompletableFuture<R> whenDone(
            CompletableFuture<R> result, Predicate<R> tookEffect, Consumer<String> log) {
        if (permit.name().isEmpty()) {
            return result;
        }
        return result.whenComplete((value, failure) -> {
            if (failure == null && tookEffect.test(value)) {
                log.accept("has");
            } else if (failure != null
                    && Refusals.unwrap(failure) instanceof Refusal refusal
                    && refusal.kind() == Refusal.Kind.OUTCOME_UNKNOWN) {
                log.accept("may have");
            }
        });
    }

    private static boolean tookEffect(Object result) {
        return switch (result) {
            case Boolean done -> done;
            case Integer removed -> removed > 0;
            case Write.Replaced replaced -> replaced.removed() > 0;
            default -> true;
        };
    }
}
