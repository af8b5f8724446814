package dunlin.actors;

import dunlin.service.Operation;
import dunlin.service.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** An operation and the future of its result. */
record Call<R>(Operation<R> operation, CompletableFuture<R> result) {
    Call(Operation<R> operation) {
        this(operation, new CompletableFuture<>());
    }

    /** Computes the result now, and returns what hands it over, or hands over its failure. */
    Runnable outcome(Supplier<?> computation) {
        try {
            // Java cannot see that each kind of operation gives its own R.
            @SuppressWarnings("unchecked")
            R value = (R) computation.get();
            return () -> result.complete(value);
        } catch (RuntimeException | OutOfMemoryError e) {
            Refusal refusal = Refusals.of(e);
            return () -> result.completeExceptionally(refusal);
        }
    }
}
