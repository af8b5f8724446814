package dunlin.security;

import dunlin.load.ScopedService;
import dunlin.service.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * All that a client can reach of the sets, their names, their jobs and the keys, held to its permit. The servers are handed
 * nothing else of those, so a new command or route is confined without any code of its own. Any thread may call.
 */
public record Guard(Permit permit, ScopedService sets, GuardedNames names, GuardedJobs jobs, GuardedKeys keys) {
    /** Turns a refusal that is thrown into a failed future, as the service has them. */
    static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> work) {
        try {
            return work.get();
        } catch (Refusal refusal) {
            return CompletableFuture.failedFuture(refusal);
        }
    }
}
